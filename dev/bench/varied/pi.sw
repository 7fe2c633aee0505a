// Writes as many groups of four digits of pi as the input says, with Rabinowitz and Wagon's spigot.
// input: "3\n"
Main() {
  groups = read_number()
  size = mul(groups, 14)
  rest = array(add(size, 1))
  times(size, (i) { set(rest(i), 2000) })
  held = box(0)
  for_down(size, 14, 14, (top) {
    carry = box(0)
    for_down(top, 1, 1, (i) {
      sum = add(mul(get(carry), i), mul(get(rest(i)), 10000))
      odd = sub(mul(2, i), 1)
      set(rest(i), mod(sum, odd))
      set(carry, div(sum, odd))
    })
    println(add(get(held), div(get(carry), 10000)))
    set(held, mod(get(carry), 10000))
  })
}
