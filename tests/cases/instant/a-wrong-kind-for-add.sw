// input: "a"
// status: 70
// takes: 0
use instant

Main() {
  x = choose(wait in, watch, 1)
  add(5, x) // error: type
}
