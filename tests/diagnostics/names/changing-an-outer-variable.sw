Main() {
  x = 0
  times(3, (i) { x = add(x, 1) })
  times(2, (_) { times(2, (_) { times(2, (_) { out 46 }) }) })
}
