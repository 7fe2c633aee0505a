// output: "123456789 1 200"
// takes: 0
use instant

Main() {
  count = cell(0)
  parallel {
    print(mul(123456789, 1))
    do {
      out ' '
      times(100, (_i) { increase(count, 1) })
      print(lt(1, 2))
      out ' '
    }
    times(100, (_i) { increase(count, 1) })
  }
  print(get(count))
}
