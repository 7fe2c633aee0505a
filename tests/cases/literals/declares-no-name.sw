// output: "ab"
Main() {
  visit = "a"
  inner(text) {
    write(visit)
    write(text)
  }
  inner("b")
}
