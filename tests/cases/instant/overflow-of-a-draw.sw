// max-time: 5
// output: "a"
use instant

Main() {
  out 'a'
  random(1)(9e28) // error: overflow
  out 'b'
}
