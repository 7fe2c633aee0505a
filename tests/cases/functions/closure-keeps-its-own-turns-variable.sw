// input: "abc"
// output: "a"
Main() {
  var kept
  turns = watch
  once = watch
  forsplits (turns, 3) {
    var c = wait in
    forsplits (once, 1) { kept = () { out c } split once }
    split turns
  }
  kept()
}
