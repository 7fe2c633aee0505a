// Takes as many random steps on a grid as the input says, and writes where it ends and how often it met an axis.
// input: "30\n"
Main() {
  steps = read_number()
  draw = random(7)
  x = signed_box(signed(0))
  y = signed_box(signed(0))
  meetings = box(0)
  one = signed(1)
  times(steps, (_step) {
    switch(draw(4), (case) {
      case(0, () { set(x, signed_add(get(x), one)) })
      case(1, () { set(x, signed_sub(get(x), one)) })
      case(2, () { set(y, signed_add(get(y), one)) })
    }, () { set(y, signed_sub(get(y), one)) })
    if(signed_eq(signed_mul(get(x), get(y)), signed(0)), () { increase(meetings, 1) })
  })
  print_signed(get(x))
  out 32
  print_signed(get(y))
  out 32
  println(get(meetings))
}
