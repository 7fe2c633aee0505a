// max-time: 5
// output: "a"
use instant

Main() {
  out 'a'
  add(9e28, 1e28) // error: overflow
  out 'b'
}
