// Only words need the checks.
// leaves alone: rest
// input: "a"
// takes: 291
rest(n) {
  w = watch
  forsplits (w, n) { sleep 3 split w }
}
Main() { rest(wait in) }
