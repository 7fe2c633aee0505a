// output: "((a))"
wrap(f) { out 40 f() out 41 }
Main() { wrap(() { wrap(() { out 97 }) }) }
