// input: "\u0001\u0009"
// output: "ab"
either(n) { parallel { do { sleep n return (x) {} } do { sleep 5 return 0 } } }
Main() {
  w = watch
  forsplits (w, 2) {
    either(wait in)(out letter(w)) // error: type
  }
}
letter(w) { forsplits (w, 1) { split w return 97 } split w return 98 }
