// Writes the greatest common divisor of the two numbers in the input, by Euclid's algorithm.
//
// input: "1071 462"
// output: "21\n"

gcd(x, y) {
  a = box(x)
  b = box(y)
  while(() { return get(b) }, () {
    remainder = mod(get(a), get(b))
    set(a, get(b))
    set(b, remainder)
  })
  return get(a)
}

Main() {
  println(gcd(read_number(), read_number()))
}
