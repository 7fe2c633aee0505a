peek() {
  out secret // error: unknown-name
}
Main() { secret = 97 peek() }
