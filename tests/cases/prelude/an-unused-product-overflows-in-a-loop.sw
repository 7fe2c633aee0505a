// input: "1000000000000000"
// output: "a"
// error: overflow
Main() {
  n = read_number()
  times(3, (_i) { out 97 mul(n, n) })
}
