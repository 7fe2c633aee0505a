Main() {
  return
  do { out 65 }
}
