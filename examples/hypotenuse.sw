// Reads the two short sides of a right triangle, and writes the long one, rounded down to three decimal places.
// `sqrt` gives a whole number, so the sides are measured in thousandths.
//
// input: "1.5 2.5"
// output: "2.915\n"

squared_thousandths(side) {
  thousandths = mul(side, 1000)
  return mul(thousandths, thousandths)
}

Main() {
  a = read_number()
  b = read_number()
  println(mul(sqrt(add(squared_thousandths(a), squared_thousandths(b))), 0.001))
}
