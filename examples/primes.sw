// Writes the primes up to the number in the input, by trial division.
//
// input: "50"
// output: "2\n3\n5\n7\n11\n13\n17\n19\n23\n29\n31\n37\n41\n43\n47\n"

is_prime(n) {
  divisor = box(2)
  // `repeat` is part of the language, so unlike the prelude's loops it can be left with `return`.
  repeat {
    var d = get(divisor)
    // A new watch has no splits, so this body runs if the number is not 0.
    forsplits (watch, gt(mul(d, d), n)) {
      return 1
    }
    forsplits (watch, not(mod(n, d))) {
      return 0
    }
    set(divisor, add(d, 1))
  }
}

Main() {
  for(2, read_number(), 1, (n) {
    if(is_prime(n), () { println(n) })
  })
}
