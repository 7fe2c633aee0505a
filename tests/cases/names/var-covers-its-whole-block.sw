c = 97
Main() {
  out c // error: unassigned
  var c = 98
}
