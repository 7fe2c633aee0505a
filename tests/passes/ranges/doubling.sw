// The clock outgrows a word, and the wide form takes over.
// fires in: double.pure.whole
// input: "F"
// takes: 1180591620717411303424
double(n) {
  w = watch
  start w
  sleep 1
  forsplits (w, n) { sleep split w }
}
Main() { double(wait in) }
