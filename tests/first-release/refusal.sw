// error: no-main
f() {
  out nobody // error: unknown-name
}
