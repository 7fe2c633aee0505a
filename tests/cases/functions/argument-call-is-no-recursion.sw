// takes: 3
rest(n) { return sleep n }
Main() { rest(rest(rest(1))) }
