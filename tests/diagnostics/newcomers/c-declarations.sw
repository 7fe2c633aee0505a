Main() {
  var a, b
  mask = 0b101
  key = wait()
  x, y = 1, 2
}
