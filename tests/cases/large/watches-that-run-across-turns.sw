// One watch runs from each turn into the next, so the first turn differs from the rest.
// input: "1000000000003"
// output: "1000000000002\n1250000000003.75\n"
Main() {
  n = read_number()
  a = watch
  b = watch
  forsplits (a, n) { start b sleep 1 stop a sleep 0.25 start a stop b split a }
  println(stop a)
  println(time b)
}
