// Both sides only add, so both can run.
// fires in: double.pure.words
// input: "\u0003"
// takes: 7
double(n, extra) {
  w = watch
  start w
  forsplits (w, n) {
    sleep split w
    forsplits (watch, extra) { sleep 1 break }
  }
}
Main() { double(wait in, 1) }
