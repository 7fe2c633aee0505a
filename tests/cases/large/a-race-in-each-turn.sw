// Each turn starts tasks, hands over at a split, and cancels a loop.
// input: "1000000000003"
// output: "5000000000015\n"
advance(w, by) { start w sleep by stop w }
Main() {
  n = read_number()
  w = watch
  forsplits (w, n) {
    var signal = watch
    parallel {
      do { forsplits (signal, 1) {} advance(w, 1) }
      do { advance(w, race(() { return sleep 4 }, () { repeat { sleep 0.5 } })) split signal }
    }
    split w
  }
  println(time w)
}
