var x = 1
Main() {
  x = 2 // error: assigned-twice
}
