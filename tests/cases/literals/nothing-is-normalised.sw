// output: "1 2"
Main() {
  print(length("é"))
  out ' '
  print(length("é"))
}
