// Follows as many loans as the input says through 360 months, in fractions, and writes all that is still owed.
// input: "2\n"
Main() {
  owed = box(0)
  times(read_number(), (loan) {
    debt = box(add(1000, mod(loan, 500)))
    times(360, (_month) { set(debt, sub(mul(get(debt), 1.004), 4.25)) })
    increase(owed, get(debt))
  })
  println(floor(get(owed)))
}
