// The outer loop is skipped although each of its turns multiplies.
// input: "1000000000003"
// output: "3000000000018000000000027\n"
advance(w, by) { start w sleep by stop w }
product(a, b) {
  w = watch
  forsplits (w, b) { advance(w, a) split w }
  return time w
}
Main() {
  n = read_number()
  w = watch
  forsplits (w, n) { advance(w, product(3, n)) split w }
  println(time w)
}
