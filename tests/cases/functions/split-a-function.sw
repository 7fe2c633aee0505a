Main() {
  split () {} // error: type
}
