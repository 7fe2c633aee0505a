small(n) {
  if(lt(n, 2), () { return 1 })
  return 0
}

sign(n) {
  if_else(n, () { out 43 }, () { return out 48 })
}

root(n) {
  times(n, (i) {
    forsplits (watch, eq(mul(i, i), n)) { return i }
  })
}

// These are meant.
Main() {
  out if(1, () { return 97 })
  times(3, (i) {
    forsplits (watch, i) { return 0 }
    return println(i)
  })
}
