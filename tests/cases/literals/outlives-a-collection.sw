// output: "kept"
keep(text) {
  return () { return text }
}

Main() {
  kept = keep("kept")
  times(20000, (i) { keep(choose(i, "other", "first"))() })
  write(kept())
}
