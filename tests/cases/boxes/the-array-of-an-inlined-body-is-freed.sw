// Together the arrays would be past every limit, but only one can be reached at a time.
// input: "60000000"
// output: "aaaaaaaa"
Main() {
  n = read_number()
  if(n, () { a = array(n) set(a(0), 97) out get(a(0)) })
  if(n, () { a = array(n) set(a(1), 97) out get(a(1)) })
  if(n, () { a = array(n) set(a(2), 97) out get(a(2)) })
  if(n, () { a = array(n) set(a(3), 97) out get(a(3)) })
  if(n, () { a = array(n) set(a(4), 97) out get(a(4)) })
  if(n, () { a = array(n) set(a(5), 97) out get(a(5)) })
  if(n, () { a = array(n) set(a(6), 97) out get(a(6)) })
  if(n, () { a = array(n) set(a(7), 97) out get(a(7)) })
}
