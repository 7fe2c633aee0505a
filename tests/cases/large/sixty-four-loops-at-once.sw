// Loops in different tasks do not hold each other up.
// input: "1000000000003"
// output: "1000000000003\n"
two(f) { return () { parallel { f() f() } } }
Main() {
  n = read_number()
  clock = watch
  start clock
  two(two(two(two(two(two(() {
    turns = watch
    forsplits (turns, n) { sleep 1 split turns split clock }
  }))))))()
  println(time clock)
}
