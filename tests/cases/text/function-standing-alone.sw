Main() {
  () { out 97 } // error: syntax
}
