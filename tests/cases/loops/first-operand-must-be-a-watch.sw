Main() {
  forsplits (3, 3) { out 97 } // error: type
}
