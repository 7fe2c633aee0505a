// output: "abc"
Main() {
  x = watch
  y = watch
  parallel {
    do { forsplits (y, 1) {} out 97 }
    do { forsplits (x, 1) {} split y out 98 }
    do { split x out 99 }
  }
}
