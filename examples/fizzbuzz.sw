// Counts to 20, with Fizz for multiples of 3 and Buzz for multiples of 5.
//
// output: "1\n2\nFizz\n4\nBuzz\nFizz\n7\n8\nFizz\nBuzz\n"
// output: "11\nFizz\n13\n14\nFizzBuzz\n16\n17\nFizz\n19\nBuzz\n"

Main() {
  for(1, 20, 1, (n) {
    by_three = mod(n, 3)
    by_five = mod(n, 5)
    unless(by_three, () { write("Fizz") })
    unless(by_five, () { write("Buzz") })
    if(and(by_three, by_five), () { print(n) })
    out '\n'
  })
}
