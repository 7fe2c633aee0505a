// The count of splits gains 1 on each turn, and the clock 2.
// leaves alone: Main
// output: "***"
// takes: 6
Main() {
  w = watch
  forsplits (w, 3) { sleep 2 out 42 split w }
}
