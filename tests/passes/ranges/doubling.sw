// The clock outgrows a word, and the 128-bit version takes over.
// fires in: double.pure.words
// input: "F"
// takes: 1180591620717411303424
double(n) {
  w = watch
  start w
  sleep 1
  forsplits (w, n) { sleep split w }
}
Main() { double(wait in) }
