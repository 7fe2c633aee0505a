f(a) {}
Main() {
  f(1, 2) // error: arity
}
