// takes: 3
Main() {
  parallel {
    sleep 3
    do { sleep 1 forsplits (watch, 1) {} } // error: deadlock
    repeat {}
  }
}
