// Each way to the second test knows how it will come out.
// fires in: Main
// input: "a"
// output: "yY"
Main() {
  seen = watch
  forsplits (watch, wait in) { out 121 split seen break }
  forsplits (seen, 1) { return out 78 }
  out 89
}
