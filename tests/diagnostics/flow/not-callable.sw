Main() {
  x = 65
  y = x
  (out 66)
}
