Main() {
  sleep 1_000 // error: syntax
}
