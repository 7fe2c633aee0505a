// The third call of `spin` would never end, and would take no time. The task is cancelled before it gets there.
// input: "\u0003"
// status: 7
// takes: 25
exceeds(a, b) { parallel { do { sleep a return 0 } do { sleep b return 1 } } }

spin(ends) {
  w = watch
  start w
  repeat {
    sleep time w
    forsplits (watch, ends) { return 0 }
  }
}

work(turns) {
  count = watch
  forsplits (count, 100) {
    sleep 8
    start count
    sleep 1
    stop count
    spin(exceeds(turns, time count))
    split count
  }
}

Main() {
  turns = wait in
  parallel {
    work(turns)
    do { sleep 25 return 7 }
  }
}
