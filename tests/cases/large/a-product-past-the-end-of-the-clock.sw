// The fault is at the sleep that cannot end, inside the function.
// output: "a"
rest(nights, length) {
  diary = watch
  forsplits (diary, nights) {
    split diary
    sleep 1
    sleep length // error: overflow
  }
  return 98
}
Main() { out 97 out rest(1e15, 1e15) }
