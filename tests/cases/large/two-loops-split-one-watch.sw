// A third task waits for their splits together: the least t with t div 3 + 2 (t div 5) >= n.
// input: "1000000000003"
// output: "1363636363641\n"
Main() {
  n = read_number()
  w = watch
  clock = watch
  start clock
  parallel {
    repeat { sleep 3 split w }
    repeat { sleep 5 split w split w }
    do { forsplits (w, n) {} println(time clock) return 0 }
  }
}
