Main() {
  sleep 1e-10 // error: syntax
}
