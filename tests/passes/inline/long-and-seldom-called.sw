// Two copies would cost more than two calls save.
// leaves alone: Main
// output: "aaaaaaaa bbbbbbbb.\n"
row(key) { out key out key out key out key out key out key out key out key }
Main() { row(97) out 32 row(98) out 46 out 10 out 0.5 }
