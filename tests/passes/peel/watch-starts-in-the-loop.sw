// The first turn starts the watch, and the others find it running.
// fires in: late.pure
// input: "a"
// status: 96
late(n) {
  w = watch
  forsplits (w, n) { sleep 1 start w split w }
  return time w
}
Main() { return late(wait in) }
