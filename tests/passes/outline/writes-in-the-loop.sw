// leaves alone: Main
// input: "\u0003"
// output: "\u0001\u0002\u0004"
Main() {
  w = watch
  start w
  sleep 1
  forsplits (w, wait in) { sleep out split w }
}
