Main() {
  forsplits (watch, watch) {} // error: type
}
