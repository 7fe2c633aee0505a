Main() {
  var time = 1 // error: syntax
}
