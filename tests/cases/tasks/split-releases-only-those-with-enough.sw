// output: "b1a2"
Main() {
  w = watch
  parallel {
    do { forsplits (w, 2) {} out 97 }
    do { forsplits (w, 1) {} out 98 }
    do { split w out 49 split w out 50 }
  }
}
