// The loop reads a watch that stands still, though nothing in this function stops it.
// input: "1000000000003"
// output: "3000000000009\n"
advance(w, by) { start w sleep by stop w }
halt(w, turns) {
  stop w
  times(turns, (i) { advance(w, 3) })
}
Main() {
  n = read_number()
  step = watch
  start step
  halt(step, 1)
  halt(step, 0)
  w = watch
  forsplits (w, n) { advance(w, time step) split w }
  println(time w)
}
