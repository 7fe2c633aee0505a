// max-time: 5
// output: "a"
use instant

Main() {
  out 'a'
  pow(10, 29) // error: overflow
  out 'b'
}
