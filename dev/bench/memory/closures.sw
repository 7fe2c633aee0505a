// Each turn makes a closure that outlives its function.
// The first key is the number of turns, in hundreds. Each turn writes a dot.
either(c, a, b) {
  forsplits (watch, c) {
    return a
  }
  return b
}

constant(n) {
  return () { return n }
}

Main() {
  hundreds = wait in
  rounds = watch
  forsplits (rounds, hundreds) {
    var turns = watch
    forsplits (turns, 100) {
      out either(hundreds, constant(46), constant(33))()
      split turns
    }
    split rounds
  }
}
