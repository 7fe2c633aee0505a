Main() {
  sleep 0x // error: syntax
}
