// Each sleep is a whole number of seconds that fits in 60 bits, and the function's duration is over 2^64 s.
// takes: 19023204826012975238
splits(w) {
  above = watch
  repeat {
    forsplits (w, time above) { return time above }
    start above
    sleep 1
  }
}

long() {
  w = watch
  forsplits (w, 66) {
    start w
    sleep 0x80000000000000
    split w
    sleep 0x180000000000000
  }
  sleep time w
  sleep splits(w)
}

Main() { long() }
