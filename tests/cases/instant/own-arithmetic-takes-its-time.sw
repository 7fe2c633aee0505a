// output: "5 5"
// takes: 5
use instant

add(a, b) {
  sum = watch
  start sum
  sleep a
  sleep b
  return time sum
}

Main() {
  clock = watch
  start clock
  print(add(2, mul(1, 3)))
  out ' '
  print(time clock)
}
