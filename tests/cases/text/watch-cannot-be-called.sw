// The brackets start a statement of their own, since `watch` takes no arguments.
// output: "a"
Main() { w = watch (out 97) }
