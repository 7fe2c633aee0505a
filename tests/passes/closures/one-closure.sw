// Folding sees through a closure that no choice gives.
// leaves alone: Main
// input: "az"
// output: "az"
keep(n) { return () { return n } }
Main() {
  repeat {
    var kept = keep(wait in)
    out kept()
  }
}
