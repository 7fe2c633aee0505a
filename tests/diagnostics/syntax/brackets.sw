Main() {
  println(add(1, 2)
  println(3))
  add(1 2)
  add(1, 2,)
  x = (1, 2)
  add(a = 1, b = 2)
}
