Main() {
  do { var inner = 1 }
  out inner
  out nowhere
  out nowhere
}
