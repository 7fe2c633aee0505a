// output: "aaa"
Main() {
  w = watch
  parallel {
    do { forsplits (w, 3) {} return 0 }
    forsplits (w, 18446744073709551617) { out 97 split w }
  }
}
