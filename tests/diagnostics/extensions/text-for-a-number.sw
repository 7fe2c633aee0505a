Main() {
  out "a"
  println("hello")
  "hello"
  "ab"(1, 2)
}
