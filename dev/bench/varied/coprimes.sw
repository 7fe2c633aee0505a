// Counts the pairs up to the input that have no common factor, with Euclid's algorithm.
// input: "10\n"
gcd(m, n) {
  a = box(m)
  b = box(n)
  while(() { return get(b) }, () {
    rest = mod(get(a), get(b))
    set(a, get(b))
    set(b, rest)
  })
  return get(a)
}

Main() {
  n = read_number()
  count = box(0)
  for(1, n, 1, (i) { for(1, n, 1, (j) { if(eq(gcd(i, j), 1), () { increase(count, 1) }) }) })
  println(get(count))
}
