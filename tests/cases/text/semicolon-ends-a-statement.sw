// Without the semicolon this would call the number.
// output: "b"
Main() { x = 97; (out 98) }
