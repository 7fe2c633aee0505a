// output: "b"
Main() {
  w = watch
  repeat { parallel { do { forsplits (w, 1) {} out 97 } break } }
  parallel { do { sleep 1 out 98 } split w }
}
