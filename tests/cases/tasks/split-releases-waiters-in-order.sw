// output: "absc"
Main() {
  w = watch
  parallel {
    do { sleep 2 forsplits (w, 1) {} out 97 }
    do { sleep 1 forsplits (w, 1) {} out 98 }
    do { sleep 3 split w out 115 }
    do { forsplits (w, 1) {} out 99 }
  }
}
