mean(a, b) {
  return a
}

Main() {
  mean(1)
}
