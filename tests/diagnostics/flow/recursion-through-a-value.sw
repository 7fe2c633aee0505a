apply(f) {
  f(f)
}

Main() {
  apply(apply)
}
