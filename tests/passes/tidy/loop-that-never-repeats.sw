// fires in: Main
// output: "ab"
Main() {
  repeat { out 97 break }
  out 98
}
