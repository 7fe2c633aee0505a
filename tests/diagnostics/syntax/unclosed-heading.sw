twice(n {
  return add(n, n)
}

Main() {
  println(twice(2))
}
