// input: "12.5 -3.25 7 0.125\nline\n"
// output: "7 1 12 3 1 0.0625 1024 31 2.25 3 5 12.5 -3.25 7.125 2 3 6 "
// takes: 0
use instant

Main() {
  show(n) {
    print(n)
    out ' '
  }
  show(add(3, 4))
  show(sub(4, 3))
  show(mul(3, 4))
  show(div(7, 2))
  show(mod(7, 2))
  show(mul(0.25, 0.25))
  show(pow(2, 10))
  show(sqrt(1000))
  show(pow(1.5, 2))
  show(floor(3.9))
  show(distance(2, 7))
  show(read_number())
  print_signed(read_signed())
  out ' '
  show(add(read_number(), read_number()))
  line = array(9)
  read_line(line)
  show(length(slice(line, 1, 3)))
  c = cell(9)
  set(c, 3)
  show(get(c))
  for_down(3, 1, 1, (i) { increase(c, eq(i, i)) })
  show(get(c))
  random(1)(6)
}
