// Only one box of each array is kept, while many others come and go.
// output: "7 8\n"
last_of_new_array(value) {
  a = array(5)
  set(a(4), value)
  return a(4)
}

Main() {
  early = last_of_new_array(7)
  late = last_of_new_array(8)
  times(20000, (i) { last_of_new_array(i) })
  print(get(early))
  out 32
  println(get(late))
}
