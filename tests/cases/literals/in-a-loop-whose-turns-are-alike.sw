// takes: 195000
Main() {
  turns = watch
  forsplits (turns, 1000) {
    "ab"((code) { sleep code })
    split turns
  }
}
