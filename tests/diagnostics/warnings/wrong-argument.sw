// Each of these functions is also used rightly, so the program is not refused.
Main() {
  c = cell(0)
  a = array(3)
  times(get(a(0)), (i) { each(cons(i, nil), println) })
  lt(1, 2)
  add(c, 1)
  lt(1, a(0))
  println(a)
  print(signed(2))
  sub(2, watch)
  get(a)
  each(a, println)
  set(1, c)
  times(3, () { out 46 })
  if(1, () {})
  // One that is wrong only in some calls is left to the run.
  show(x) { println(x) }
  show(1)
  show(c)
}
