// input: "x"
// status: 0
Main() {
  return ""(choose(wait in, 5, println))
}
