// A text has its value before the assignments that stand before it.
// output: "hihi"
FIRST = write(LATE)
LATE = ("hi")

Main() {
  write(LATE)
}
