// Loops written inside one another, on one watch.
// input: "1000000000003"
// output: "1000000000003000000000000\n"
advance(w, by) { start w sleep by stop w }
Main() {
  n = read_number()
  w = watch
  forsplits (w, n) {
    var middle = watch
    forsplits (middle, 1e6) {
      var inner = watch
      forsplits (inner, 1e6) { advance(w, 1) split inner }
      split middle
    }
    split w
  }
  println(time w)
}
