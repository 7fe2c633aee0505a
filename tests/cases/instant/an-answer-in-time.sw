// keys: 1 52, 1.5 50, 2 10, 11 55, 13 10
// output: "42 0"
// takes: 12
use instant

Main() {
  print(timeout(10, read_number, 0))
  out ' '
  print(timeout(10, read_number, 0))
}
