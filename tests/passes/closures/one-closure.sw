// Folding sees through a closure that no choice gives.
// leaves alone: Main
// input: "az"
// output: "bci"
keep(n) { return () { return n } }
Main() {
  repeat {
    var kept = keep(add(mod(wait in, 24), 97))
    out kept()
  }
}
