// input: "100000000000000000000000000000"
// max-time: 5
// output: "a"
use instant

Main() {
  out 'a'
  read_number() // error: overflow
  out 'b'
}
