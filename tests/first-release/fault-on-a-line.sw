// input: "é"
// input: "\t"
// output: "é\t"
// status: 70
Main() {
  out wait in
  out wait in
  repeat {} // error: deadlock
}
