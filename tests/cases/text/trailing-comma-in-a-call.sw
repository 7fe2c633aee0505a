f(a) {}
Main() {
  f(1,) // error: syntax
}
