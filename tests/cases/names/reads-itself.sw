Main() {
  var x = x // error: unassigned
}
