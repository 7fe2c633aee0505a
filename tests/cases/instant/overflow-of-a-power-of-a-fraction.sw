// max-time: 5
// output: "a"
use instant

Main() {
  out 'a'
  pow(1.5, 1000) // error: overflow
  out 'b'
}
