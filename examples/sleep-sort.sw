// Sorts up to 16 characters. Each task takes one, sleeps for its code and writes it. The clock is exact, so here
// this is a sound algorithm.
//
// input: "stopwatch"
// output: "achopsttw"

two(f) {
  return () {
    parallel {
      f()
      f()
    }
  }
}

sorter() {
  out sleep wait in
}

Main() {
  two(two(two(two(sorter))))()
}
