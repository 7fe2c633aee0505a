// Multiplies two square matrices of the size that the input gives, and writes the product's trace.
// input: "4\n"
matrix(n) {
  cells = array(mul(n, n))
  return (row, column) { return cells(add(mul(row, n), column)) }
}

Main() {
  n = read_number()
  a = matrix(n)
  b = matrix(n)
  product = matrix(n)
  times(n, (i) {
    times(n, (j) {
      set(a(i, j), mod(add(i, mul(3, j)), 17))
      set(b(i, j), mod(mul(i, j), 23))
    })
  })
  times(n, (i) {
    times(n, (j) {
      sum = box(0)
      times(n, (k) { increase(sum, mul(get(a(i, k)), get(b(k, j)))) })
      set(product(i, j), get(sum))
    })
  })
  trace = box(0)
  times(n, (i) { increase(trace, get(product(i, i))) })
  println(get(trace))
}
