// output: "a1b2c"
// takes: 2.25
slowly(text, gap) {
  each(text, (code) {
    out code
    sleep gap
  })
}

Main() {
  race(() { slowly("abcdef", 1) }, () {
    sleep 0.25
    slowly("12", 1)
  })
}
