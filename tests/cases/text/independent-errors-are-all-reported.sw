Main() {
  out nobody // error: unknown-name
  break // error: outside-loop
}
