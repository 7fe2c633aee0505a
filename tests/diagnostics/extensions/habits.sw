Main() {
  use instant
  write("n: " + 5)
}
