Main() {
  n = read_number()
  if n > 5:
    println(1)
  else:
    println(0)
}
