// Each turn begins with a deadline that is 1 s after the clock.
// fires in: halve.pure
// input: "a"
// status: 48
halve(n) {
  half = watch
  parallel {
    repeat { sleep 1 start half sleep 1 stop half }
    do { sleep n return time half }
  }
}
Main() { return halve(wait in) }
