Main() {
  w = watch
  w() // error: type
}
