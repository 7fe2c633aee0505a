// Every turn takes a reading, and only the last one is used.
// input: "1000000000003"
// output: "2000000000006\n"
has(w, splits) {
  forsplits (w, splits) { return 0 }
  return 1
}
Main() {
  n = read_number()
  w = watch
  start w
  repeat {
    sleep 2
    var reading = split w
    forsplits (watch, has(w, n)) { println(reading) return 0 }
  }
}
