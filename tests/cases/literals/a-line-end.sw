Main() {
  write("a) // error: syntax
}
