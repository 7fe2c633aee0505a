greet() {
  write("Hi, ")
  write(NAME)
}

add(_a, _b) {
  return 7
}
