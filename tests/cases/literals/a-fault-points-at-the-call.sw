// input: "x"
// output: "a"
Main() {
  out 'a'
  "bc"(choose(wait in, 5, println)) // error: type
}
