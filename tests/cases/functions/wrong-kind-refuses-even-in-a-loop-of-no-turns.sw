// status: 1
Main() {
  forsplits (watch, 0) { start 5 } // error: type
}
