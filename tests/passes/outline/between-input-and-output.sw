// fires in: Main
// input: "\u0003"
// output: "\b"
Main() {
  w = watch
  start w
  sleep 1
  forsplits (w, wait in) { sleep split w }
  out time w
}
