Main() {
  sleep 1e999999999999 // error: syntax
}
