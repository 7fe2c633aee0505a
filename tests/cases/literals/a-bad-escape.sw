Main() {
  write("a\qb") // error: syntax
}
