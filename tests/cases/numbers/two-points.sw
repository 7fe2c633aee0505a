Main() {
  sleep 1.2.3 // error: syntax
}
