// The turns are alike up to the millionth split, and alike again after it.
// input: "1000000000003"
// output: "2000001000006\n"
advance(w, by) { start w sleep by stop w }
Main() {
  n = read_number()
  w = watch
  forsplits (w, n) {
    forsplits (w, 1e6) { advance(w, 1) break }
    advance(w, 2)
    split w
  }
  println(time w)
}
