Main() {
  a = 1
  b = 0
  c = a and b
  println(c)
}
