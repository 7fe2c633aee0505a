// output: "b"
// takes: 98
Main() {
  x = 1
  x = sleep out 98 // error: assigned-twice
}
