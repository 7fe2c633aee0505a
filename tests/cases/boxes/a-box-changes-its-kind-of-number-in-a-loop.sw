// Seconds, nanoseconds and larger numbers are each stored in a way of their own.
// output: "9223372036854775807 9223372036854775808 9223372036854775809 4611686018.427387903 4611686018.427387904 4611686018.427387905 7 "
Main() {
  kept = array(7)
  times(3, (i) {
    set(kept(i), add(9223372036854775807, i))
    set(kept(add(i, 3)), add(4611686018.427387903, mul(i, 0.000000001)))
    set(kept(6), choose(eq(i, 2), 7, 1e25))
  })
  times(7, (i) { print(get(kept(i))) out 32 })
}
