// Writes the Collatz sequence from the number in the input down to 1: halve an even term, and triple an odd one and
// add 1.
//
// input: "7"
// output: "7 22 11 34 17 52 26 13 40 20 10 5 16 8 4 2 1\n"

next(n) {
  return if_else(mod(n, 2), () { return add(mul(n, 3), 1) }, () { return div(n, 2) })
}

Main() {
  term = box(read_number())
  while(() { return gt(print(get(term)), 1) }, () {
    out ' '
    set(term, next(get(term)))
  })
  out '\n'
}
