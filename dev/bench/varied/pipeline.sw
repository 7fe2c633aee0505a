// Three tasks joined by channels: one counts up to the input, one squares, and one adds up.
// input: "10\n"
Main() {
  n = read_number()
  counted = channel(16)
  squared = channel(16)
  total = box(0)
  parallel {
    times(n, (i) { send(counted, mod(i, 1000)) })
    times(n, (_i) {
      number = receive(counted)
      send(squared, mul(number, number))
    })
    times(n, (_i) { increase(total, receive(squared)) })
  }
  println(get(total))
}
