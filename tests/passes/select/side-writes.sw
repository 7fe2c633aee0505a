// Both sides would write.
// leaves alone: Main
// input: "a"
// output: "y."
Main() {
  forsplits (watch, wait in) { out 121 break }
  out add(45, 1)
}
