// Both sides of the choice sleep for the reading, and for n.
// fires in: wander.pure.words
// input: "\t"
// takes: 17742
wander(n) {
  w = watch
  start w
  sleep 1
  forsplits (w, n) {
    var reading = time w
    choose(exceeds(reading, 40), () { sleep reading sleep n sleep 1 }, () { sleep reading sleep n sleep n sleep 2 })
    split w
  }
}
exceeds(a, b) { parallel { do { sleep a return 0 } do { sleep b return 1 } } }
choose(c, yes, no) { forsplits (watch, c) { return yes() } return no() }
Main() { wander(wait in) }
