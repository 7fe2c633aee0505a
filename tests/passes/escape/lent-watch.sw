// fires in: Main
// without: inline
// output: "*"
Main() {
  w = watch
  split w
  forsplits (w, 1) {}
  out 42
}
