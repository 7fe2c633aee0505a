// Each turn may find another number in the box.
// leaves alone: Main
// without: scalars
// input: "ab"
// output: "*ab"
Main() {
  last = box(42)
  repeat { out get(last) set(last, wait in) }
}
