Main() {
  sleep 0x1431E0FAE6D7217CAA0000000 // error: syntax
}
