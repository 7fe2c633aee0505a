// output: "3 128512 >ab 0 0"
Main() {
  print(length("é世😀"))
  out ' '
  print(nth("é世😀", 2))
  out ' '
  write(cons('>', "ab "))
  print(length(""))
  out ' '
  print("ab"((_code) { return 7 }))
}
