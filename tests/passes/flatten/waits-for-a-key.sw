// Only the scheduler knows when a key comes.
// leaves alone: Main
// keys: 1 97
// output: "ab"
Main() {
  parallel {
    do { sleep 2 out 98 }
    out wait in
  }
}
