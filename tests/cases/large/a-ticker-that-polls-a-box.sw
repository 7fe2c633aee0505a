// A loop that only reads a box and sleeps must still see the box change.
// takes: 1000000000000002
Main() {
  done = box(0)
  parallel {
    while(() { return not(get(done)) }, () { sleep 3 })
    do {
      sleep 1e15
      set(done, 1)
    }
  }
}
