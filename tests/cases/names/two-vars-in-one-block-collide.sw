Main() {
  var a
  var a // error: name-collision
}
