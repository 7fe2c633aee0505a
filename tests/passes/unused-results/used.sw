// leaves alone: lap
// without: inline
// output: "\u0001\u0002\u0003"
lap(w) { sleep 1 return split w }
Main() {
  w = watch
  start w
  forsplits (w, 3) { out lap(w) }
}
