Main() {
  while True {
    out 65
    break
  }
}
