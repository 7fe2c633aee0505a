Main() {
  out “A”
  sl​eep 1
  out（65）
  out 😀
}
