// leaves alone: Main
// without: inline
// input: "a"
// output: "a"
show(key) { out key }
Main() { show(wait in) }
