// fires in: count
// without: inline
// takes: 1000
count(w) { repeat { sleep 1 split w } }
Main() {
  w = watch
  parallel {
    count(w)
    do { forsplits (w, 1000) {} return 0 }
  }
}
