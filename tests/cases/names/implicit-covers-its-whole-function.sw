c = 97
Main() {
  out c // error: unassigned
  do { c = 98 }
}
