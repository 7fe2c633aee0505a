// status: 1
Main() {
  out 97
  start 5 // error: type
}
