// Writes the primes below the number in the input, with the sieve of Eratosthenes.
//
// input: "60"
// output: "2 3 5 7 11 13 17 19 23 29 31 37 41 43 47 53 59 \n"

Main() {
  limit = read_number()
  last = sub(limit, 1)
  is_crossed_out = array(limit)
  for(2, last, 1, (n) {
    unless(get(is_crossed_out(n)), () {
      print(n)
      out ' '
      for(mul(n, n), last, n, (multiple) { set(is_crossed_out(multiple), 1) })
    })
  })
  out '\n'
}
