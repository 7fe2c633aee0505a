// output: "a"
Main() {
  turns = watch
  once = watch
  forsplits (turns, 2) {
    var c
    forsplits (once, 1) { c = 97 split once }
    out c // error: unassigned
    split turns
  }
}
