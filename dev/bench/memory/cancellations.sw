// Each turn cancels a task that holds a watch and a closure.
// The first key is the number of turns, in hundreds. Each turn writes a dot.
holder() {
  w = watch
  return () {
    forsplits (w, 1) {}
  }
}

interrupted() {
  parallel {
    holder()()
    do {
      sleep 1
      return 46
    }
  }
}

Main() {
  hundreds = wait in
  rounds = watch
  forsplits (rounds, hundreds) {
    var turns = watch
    forsplits (turns, 100) {
      out interrupted()
      split turns
    }
    split rounds
  }
}
