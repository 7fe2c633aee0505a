// output: "a // output: \"no\" /* b */ c"
Main() {
  write("a // output: \"no\" /* b") // status: 3
  write(" */ c")
  return 3
}
