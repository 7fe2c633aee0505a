// Each turn makes two closures that hold each other.
// The first key is the number of turns, in hundreds. Each turn writes a dot.
same(f) {
  return f
}

ring(n) {
  var other
  one = same(() {
    same(other)
    return n
  })
  other = same(() { return one() })
  return other
}

Main() {
  hundreds = wait in
  rounds = watch
  forsplits (rounds, hundreds) {
    var turns = watch
    forsplits (turns, 100) {
      out ring(46)()
      split turns
    }
    split rounds
  }
}
