// Reads a length and a stride. It puts its index in every element at that stride, and then writes their sum.
// input: "10 3\n"
// output: "18\n"

Main() {
  size = read_number()
  stride = read_number()
  a = array(size)
  sum = box(0)
  for(0, sub(size, 1), stride, (i) { set(a(i), i) })
  for(0, sub(size, 1), stride, (i) { increase(sum, get(a(i))) })
  println(get(sum))
}
