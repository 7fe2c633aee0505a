// Tasks do not share their SSA values, so the watch stays in memory.
// leaves alone: Main
// keys: 3 97
// output: "a"
// status: 2
Main() {
  w = watch
  parallel {
    do { sleep 1 start w }
    out wait in
  }
  return time w
}
