Main() {
  sleep watch // error: type
}
