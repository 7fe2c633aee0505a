// Two functions can reach the call, and capture different numbers of variables. Only the first ever does.
// takes: 6
pick(c, a, b) {
  forsplits (watch, c) { return a }
  return b
}

Main() {
  yes = 1
  var pause = 3
  var w = watch
  var turns = watch
  forsplits (turns, 2) {
    split turns
    var step = () {
      var inner = () {
        forsplits (watch, yes) {
          sleep pause
          return time w
        }
      }
      pick(1, () { return inner() }, inner)()
    }
    step()
  }
}
