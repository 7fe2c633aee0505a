// The way that the first branch goes says nothing of the second.
// leaves alone: pick
// without: inline
// input: "a\u0000"
// output: "yn"
pick(first, second) {
  forsplits (watch, first) { out 121 break }
  forsplits (watch, second) { return 0 }
  out 110
}
Main() { pick(wait in, wait in) }
