// output: "97 39 34 34 92 10 233 128512 47 "
Main() {
  each(cons('a', cons('\'', cons('"', cons('\"', cons('\\', cons('\n', nil)))))), show)
  show('é')
  show('😀')
  show('/')
}

show(code) {
  print(code)
  out ' '
}
