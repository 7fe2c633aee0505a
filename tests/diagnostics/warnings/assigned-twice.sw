limit = 1
limit = 2

f(n) {
  n = 5
}

Main() {
  var last
  w = watch
  forsplits (w, 3) {
    last = split w
  }
  f(last)
}
