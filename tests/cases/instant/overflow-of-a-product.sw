// max-time: 5
// output: "a"
use instant

Main() {
  out 'a'
  mul(2e28, 5.000000001) // error: overflow
  out 'b'
}
