// max-time: 5
// output: "a"
use instant

Main() {
  out 'a'
  div(1e20, 1e-9) // error: overflow
  out 'b'
}
