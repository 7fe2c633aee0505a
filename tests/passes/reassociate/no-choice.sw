// With no select, the sums stay as folding made them.
// leaves alone: double.pure.whole
// input: "F"
// takes: 1180591620717411303424
double(n) {
  w = watch
  start w
  sleep 1
  forsplits (w, n) { sleep split w }
}
Main() { double(wait in) }
