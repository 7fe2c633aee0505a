f(a) {
  var a // error: name-collision
}
Main() {}
