Main() {
  var never
  out never
  out early
  early = 65
}
