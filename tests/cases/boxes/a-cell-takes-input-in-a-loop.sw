// input: "3 1.5 20000000000000000000 4"
// output: "3\n1.5\n20000000000000000000\n4\n"
Main() {
  latest = cell(0)
  times(4, (_i) {
    set(latest, read_number())
    println(get(latest))
  })
}
