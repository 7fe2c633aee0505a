// A loop of sleeps multiplies, and a race against one divides.
// input: "1000000000003"
// output: "7000000000021\n142857142857\n"
advance(w, by) { start w sleep by stop w }
product(a, b) {
  w = watch
  forsplits (w, b) { advance(w, a) split w }
  return time w
}
sevenths(n) {
  w = watch
  parallel {
    repeat { sleep 6 advance(w, 1) }
    do { sleep n return time w }
  }
}
Main() {
  n = read_number()
  println(product(7, n))
  println(sevenths(n))
}
