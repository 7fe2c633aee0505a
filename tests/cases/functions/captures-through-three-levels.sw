// output: "abcadc"
curry(a) { return (b) { return (c) { out a out b out c } } }
Main() { f = curry(97) f(98)(99) f(100)(99) }
