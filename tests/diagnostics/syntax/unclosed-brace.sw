first() {
  repeat {
    out 65
}

second() {
  out 66 +
}

Main() {
  first()
