// fires in: Main.words
// input: "\u0001\u0002\u0003"
// output: "bdg"
Main() {
  totals = array(3)
  repeat {
    set(totals(1), add(get(totals(1)), wait in))
    out add(get(totals(1)), 97)
  }
}
