// max-time: 123456789012345.678
// output: "a"
// status: 124
// takes: 123456789012345.678
advance(w, by) { start w sleep by stop w }
product(a, b) {
  w = watch
  forsplits (w, b) { advance(w, a) split w }
  return time w
}
Main() { out 97 out product(1e10, 1e10) }
