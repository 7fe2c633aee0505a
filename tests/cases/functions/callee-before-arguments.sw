// output: "abc"
pick() { out 97 return (x, y) {} }
Main() { pick()(out 98, out 99) }
