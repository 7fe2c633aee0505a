// fires in: Main
// input: "a"
// output: "a"
show(key) { out key }
Main() { show(wait in) }
