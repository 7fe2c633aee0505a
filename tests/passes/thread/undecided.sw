// leaves alone: pick
// input: "a"
// output: "y"
pick(n) {
  forsplits (watch, n) { out 121 break }
  forsplits (watch, n) { return 0 }
  out 110
}
Main() { pick(wait in) }
