count = 0

tick() {
  count = add(count, 1)
}

Main() {
  total = 0
  total = add(total, 5)
  tick()
}
