// output: "aaa"
// takes: 6
Main() {
  w = watch
  forsplits (w, 3) { split w parallel { do { sleep 3 out 120 } do { sleep 2 out 97 continue } } }
}
