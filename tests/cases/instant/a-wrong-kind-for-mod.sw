// input: "a"
// status: 70
// takes: 0
use instant

Main() {
  x = choose(wait in, watch, 1)
  mod(x, 3) // error: type
}
