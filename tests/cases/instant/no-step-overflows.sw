// output: "99999999999999999999999999999\n90000000000000000000000000000\n316227766016837\n"
// output: "49999999999999999999999999999.5\n1\n10000000000000000000000000000\n0\n"
// output: "0\n50000000000000000000000000000\n0\n0.000000001\n"
// takes: 1
use instant

Main() {
  last = 99999999999999999999999999999
  println(mul(last, 1))
  println(div(8.1e28, 0.9))
  println(sqrt(last))
  println(mul(last, 0.5))
  println(pow(1, last))
  println(pow(10, 28))
  println(pow(0.5, last))
  c = cell(last)
  times(9, (i) { set(c, choose(mod(i, 2), 0, last)) })
  for(0, last, 5e28, println)
  timeout(1, () {
    for(0, last, 1e-9, (i) {
      println(i)
      sleep 0.75
    })
  }, 0)
}
