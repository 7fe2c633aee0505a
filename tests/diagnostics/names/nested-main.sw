helper() {
  Main() {}
}
