// The prelude goes on using its own `lt`, `sub` and `first`.
// output: "a3.5"
lt(a, b) { return 97 }
sub = 0
first = watch
Main() { out lt(1, 2) print(mod(7.5, 4)) }
