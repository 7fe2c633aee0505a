f(x) {
  return () { x = 2 } // error: name-collision
}
Main() {}
