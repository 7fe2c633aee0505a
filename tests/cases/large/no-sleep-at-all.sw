// Turns that take no time, with several splits each.
// input: "1000000000003"
// output: "2000000000006\n"
advance(w, by) { start w sleep by stop w }
Main() {
  n = read_number()
  a = watch
  b = watch
  forsplits (a, n) { split b split a split b split b }
  forsplits (b, mul(n, 5)) { advance(b, 1) split b }
  println(time b)
}
