f() {}
Main() {
  out f // error: type
}
