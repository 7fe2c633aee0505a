// output: "0.5 99999999999999999999999999999 2 full"
// takes: 0
use instant

Main() {
  line = channel(2.1)
  each(cons(0.5, cons(99999999999999999999999999999, cons(2, nil))), (n) { send(line, n) })
  is_full = timeout(0, () { return not(send(line, 9)) }, 1)
  times(3, (_i) {
    print(receive(line))
    out ' '
  })
  write(choose(is_full, "full", "not full"))
}
