// output: "a"
f(f) { out f }
Main() { f(97) }
