// The reading is the clock after the sleep less the clock before it.
// fires in: Main
// input: "a"
// status: 97
Main() {
  w = watch
  start w
  sleep wait in
  return time w
}
