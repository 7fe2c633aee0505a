Main() {
  times(3, () { out 65 })
}
