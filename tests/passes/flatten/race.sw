// fires in: race
// input: "a"
// status: 1
// takes: 97
race(a, b) {
  parallel {
    do { sleep a return 1 }
    do { sleep b return 2 }
  }
}
Main() { return race(wait in, 100) }
