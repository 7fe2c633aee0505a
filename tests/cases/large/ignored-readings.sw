// Each helper returns a reading that differs from turn to turn, and the loop looks at none of them.
// input: "1000000000003"
// output: "12000000000036\n12000000000036\n"
advance(w, by) { start w sleep by return stop w }
once(w, v) {
  advance(w, 0.5) advance(v, 0.5) advance(w, 0.25) advance(v, 0.25) advance(w, 0.25) advance(v, 0.25)
  advance(w, 0.5) advance(v, 0.5) advance(w, 0.25) advance(v, 0.25) advance(w, 0.25) advance(v, 0.25)
  advance(v, 1)
  return advance(w, 1)
}
twice(w, v) { once(w, v) return once(v, w) }
Main() {
  n = read_number()
  a = watch
  b = watch
  forsplits (a, n) { twice(a, b) twice(b, a) split a }
  println(time a)
  println(time b)
}
