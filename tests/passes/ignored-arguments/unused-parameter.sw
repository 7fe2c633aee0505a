// fires in: Main
// input: "a"
// output: "*"
star(ignored) { out 42 }
Main() { star(wait in) }
