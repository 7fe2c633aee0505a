Main() {
  a = 1
  out a + 2 * (a) - 3
  sleep time watch <= 2 ** 3 ** 2
  b := !a
  out !a
  out a ? 1 : 2
  out a << 2
  out @
}
