// input: "\u0009"
// output: "a"
either(n) { parallel { do { sleep n return (x) {} } do { sleep 5 return () {} } } }
Main() {
  either(wait in)(out 97) // error: arity
}
