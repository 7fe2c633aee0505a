Main() {
  stop 1 // error: type
}
