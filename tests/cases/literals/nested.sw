// output: "a1a2-b1b2-"
Main() {
  each("ab", (letter) {
    each("12", (digit) {
      out letter
      out digit
    })
    write("-")
  })
}
