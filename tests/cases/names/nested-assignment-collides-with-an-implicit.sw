Main() {
  x = 1
  f = () { x = 2 } // error: name-collision
}
