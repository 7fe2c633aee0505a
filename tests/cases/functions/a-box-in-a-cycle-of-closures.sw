// Each closure can hold the other, and the loop is specialised with a guess about their box.
// input: "abc"
// output: "abc"
knot(kept) {
  var self
  tie = (f) { self = f }
  tie(() { out get(kept) return self })
  return self
}
Main() {
  kept = box(0)
  show = knot(kept)
  repeat { set(kept, wait in) show() }
}
