Main() {
  count = 5
  set(count, 6)
  println(first(7))
  while(lt(1, 2), () { out 65 })
  println(1, 2)
  c = cell(0)
  out c
}
