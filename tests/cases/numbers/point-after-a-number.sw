Main() {
  sleep 1. // error: syntax
}
