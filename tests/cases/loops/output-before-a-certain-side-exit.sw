// The product takes too long for any budget, so the specialised loop always leaves just after the line end.
// output: "1\n"
Main() {
  numbers = signed_array(40)
  times(1, (_i) {
    signed_sub(signed(2), get(numbers(1)))
    println(1)
    mul(23, 18446744073709551615)
  })
}
