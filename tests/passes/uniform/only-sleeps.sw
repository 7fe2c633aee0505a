// leaves alone: Main
// takes: 3
Main() {
  w = watch
  forsplits (w, 3) { sleep 1 split w }
}
