unused() {
  out nobody // error: unknown-name
}
Main() {}
