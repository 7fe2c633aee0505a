factorial(n) {
  return if_else(n, () { return mul(n, factorial(sub(n, 1))) }, () { return 1 })
}

Main() {
  println(factorial(5))
}
