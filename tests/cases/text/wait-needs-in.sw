Main() {
  out wait 1 // error: syntax
}
