// The twin is a new function, so it has nothing before it.
// fires in: lap
// takes: 3
lap(w) { sleep 1 return split w }
Main() {
  w = watch
  forsplits (w, 3) { lap(w) }
}
