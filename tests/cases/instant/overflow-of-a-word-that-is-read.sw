// input: "100000000000000000000000000000"
// max-time: 5
// output: "a"
use instant

Main() {
  out 'a'
  each_number(println) // error: overflow
  out 'b'
}
