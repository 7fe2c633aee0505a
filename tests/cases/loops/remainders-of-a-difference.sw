// The term is what one watch is ahead of another. It is divided where that leaves nothing over, and else goes up by 1.
// input: "25\n"
// output: "8 5 9\n"
advance(w, by) { start w sleep by stop w }
exceeds(a, b) { parallel { do { sleep a return 0 } do { sleep b return 1 } } }
minus(a, b) {
  gap = watch
  parallel {
    do { sleep b start gap }
    do { sleep a return time gap }
  }
}

steps(first, part_of, multiple_of) {
  up = watch
  down = watch
  turns = watch
  advance(up, first)
  repeat {
    var term = minus(time up, time down)
    forsplits (watch, exceeds(2, term)) { return time turns }
    var part = part_of(term)
    var rest = minus(term, multiple_of(part))
    if_else(rest, () { advance(up, 1) }, () { advance(down, minus(term, part)) })
    advance(turns, 1)
  }
}

Main() {
  n = read_number()
  print(steps(n, (t) { return div(t, 2) }, (p) { return add(p, p) }))
  out 32
  print(steps(n, (t) { return div(t, 3) }, (p) { return add(add(p, p), p) }))
  out 32
  println(steps(n, (t) { return div(t, 4) }, (p) { return add(add(p, p), add(p, p)) }))
}
