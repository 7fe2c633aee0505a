// Writes the factorial of the number in the input. A variable is assigned once, so the product lives in a box.
//
// input: "20"
// output: "2432902008176640000\n"

Main() {
  product = box(1)
  for(2, read_number(), 1, (factor) { set(product, mul(get(product), factor)) })
  println(get(product))
}
