// The fault is at the sleep that cannot end, inside the function.
// output: "a"
product(a, b) {
  w = watch
  start w
  forsplits (w, b) {
    sleep a // error: overflow
    split w
  }
  return time w
}
Main() { out 97 out product(1e15, 1e15) }
