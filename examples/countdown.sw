// Counts down from 5, one number a second. Watch it with `stopwatch run examples/countdown.sw --clock real`.
// Arithmetic would take seconds of its own, so the digits come from a list, which takes none.
//
// output: "5\n4\n3\n2\n1\n🚀\n"
// takes: 5

line(character) {
  out character
  out 10
}

Main() {
  each(cons(53, cons(52, cons(51, cons(50, cons(49, nil))))), (digit) {
    line(digit)
    sleep 1
  })
  line(0x1F680)
}
