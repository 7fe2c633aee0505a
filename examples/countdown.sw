// Counts down from 5, one number a second. Watch it with `stopwatch run examples/countdown.sw --clock real`.
// Arithmetic would take seconds of its own, so the digits come from a text, which takes none.
//
// output: "5\n4\n3\n2\n1\n🚀\n"
// takes: 5

line(character) {
  out character
  out '\n'
}

Main() {
  each("54321", (digit) {
    line(digit)
    sleep 1
  })
  line('🚀')
}
