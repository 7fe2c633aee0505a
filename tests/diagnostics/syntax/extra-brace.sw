Main() {
  out 65 }
  out 66
}
