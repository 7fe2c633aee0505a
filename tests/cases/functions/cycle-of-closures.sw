// The variable holds a closure that captures the variable.
// output: "a"
knot(c) { var self tie = (f) { self = f } tie(() { self out c }) return self }
Main() { knot(97)() }
