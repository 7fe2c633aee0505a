// Writes as many Fibonacci numbers as the input asks for. Two watches hold the last two, and take turns to run for
// as long as the other reads. Try 100: the clock then passes the age of the universe.
//
// input: "12"
// output: "0\n1\n1\n2\n3\n5\n8\n13\n21\n34\n55\n89\n"

advance(w, seconds) {
  start w
  sleep seconds
  stop w
}

Main() {
  even = watch
  odd = watch
  advance(odd, 1)
  step(older, newer) {
    println(time older)
    advance(older, time newer)
  }
  times(read_number(), (i) {
    if_else(mod(i, 2), () { step(odd, even) }, () { step(even, odd) })
  })
}
