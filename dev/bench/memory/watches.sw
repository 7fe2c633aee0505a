// Each turn makes a watch that outlives its function.
// The first key is the number of turns, in hundreds. Each turn writes a dot.
either(c, a, b) {
  forsplits (watch, c) {
    return a
  }
  return b
}

running() {
  w = watch
  start w
  return w
}

Main() {
  hundreds = wait in
  rounds = watch
  forsplits (rounds, hundreds) {
    var turns = watch
    forsplits (turns, 100) {
      var w = either(hundreds, running(), running())
      sleep 46
      out time w
      split turns
    }
    split rounds
  }
}
