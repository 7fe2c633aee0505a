// Moves each letter of its input 13 places on in the alphabet, and copies everything else.
//
// input: "Hello, World! az AZ @[`{ é\n"
// output: "Uryyb, Jbeyq! nm NM @[`{ é\n"

// Rotates `key` if it is in the alphabet that starts at the code `a`.
rotate(key, a) {
  return if_else(and(ge(key, a), lt(key, add(a, 26))), () {
    return add(a, mod(add(sub(key, a), 13), 26))
  }, () { return key })
}

Main() {
  repeat {
    out rotate(rotate(wait in, 'A'), 'a')
  }
}
