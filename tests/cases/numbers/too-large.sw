Main() {
  sleep 1e29 // error: syntax
}
