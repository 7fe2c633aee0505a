advance(w, by) {
  start w
  sleep by
  stop w
}

scale(amount, count) {
  w = watch
  forsplits (w, count) {
    advance(w, amount)
    split w
  }
  return time w
}

less(a, b) {
  parallel {
    do { sleep b return 0 }
    do { sleep a return 1 }
  }
}

least(a, b) {
  parallel {
    do { sleep a return a }
    do { sleep b return b }
  }
}

pick(c, a, b) {
  forsplits (watch, c) { return a }
  return b
}

reached(w, count) {
  forsplits (w, count) { return 0 }
  return 1
}

splits(w) {
  above = watch
  repeat {
    forsplits (w, time above) { return time above }
    advance(above, 1)
  }
}

call(f) {
  return f()
}

twice(f) {
  return () { f() return f() }
}

both(f, g) {
  return () { parallel { f() g() } }
}
