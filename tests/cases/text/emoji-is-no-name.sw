Main() {
  😀 = 1 // error: syntax
}
