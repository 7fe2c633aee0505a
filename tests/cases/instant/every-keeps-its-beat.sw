// output: "0 1000 2000 "
// takes: 2.5
use instant

Main() {
  clock = watch
  start clock
  timeout(2.5, () {
    every(1, () {
      print(mul(time clock, 1000))
      out ' '
    })
  }, 0)
}
