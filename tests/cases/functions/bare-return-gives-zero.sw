// output: "\u0000"
f() { return }
Main() { out f() }
