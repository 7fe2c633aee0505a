Main() {
  time time watch // error: type
}
