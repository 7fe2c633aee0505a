// fires in: double.pure.words
// input: "\u0003"
// takes: 8
double(n) {
  w = watch
  start w
  sleep 1
  forsplits (w, n) { sleep split w }
}
Main() { double(wait in) }
