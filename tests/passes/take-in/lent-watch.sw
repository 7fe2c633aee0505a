// `run` changes its caller's watch, so it is pure only as part of `measure`.
// fires in: measure
// without: inline
// input: "a"
// output: "a"
run(w, n) { start w sleep n stop w }
measure(n) {
  w = watch
  run(w, n)
  return time w
}
Main() { out measure(wait in) }
