// However the inner loops end, each turn of the outer one is held to its own count.
// output: "abcabcabc"
first_turn() { forsplits (watch, 5) { forsplits (watch, 7) { return 99 } } }

Main() {
  outer = watch
  forsplits (outer, 3) {
    forsplits (watch, 9) { parallel { do { sleep 1 out 97 break } sleep 2 } }
    var inner = watch
    forsplits (inner, 1) { parallel { do { split inner out 98 continue } sleep 2 } }
    var late = watch
    parallel { forsplits (late, 1) {} do { sleep 1 split late } }
    out first_turn()
    split outer
  }
}
