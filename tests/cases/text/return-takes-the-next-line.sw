// output: "a"
// status: 97
Main() {
  return
  out 97
}
