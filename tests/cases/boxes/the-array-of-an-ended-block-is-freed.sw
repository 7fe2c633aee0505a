// Together the arrays would be past every limit, but only one can be reached at a time.
// output: "aaaaaaaa"
Main() {
  do { var a = array(6e7) set(a(0), 97) out get(a(0)) }
  do { var a = array(6e7) set(a(1), 97) out get(a(1)) }
  do { var a = array(6e7) set(a(2), 97) out get(a(2)) }
  do { var a = array(6e7) set(a(3), 97) out get(a(3)) }
  do { var a = array(6e7) set(a(4), 97) out get(a(4)) }
  do { var a = array(6e7) set(a(5), 97) out get(a(5)) }
  do { var a = array(6e7) set(a(6), 97) out get(a(6)) }
  do { var a = array(6e7) set(a(7), 97) out get(a(7)) }
}
