// status: 4
Main() { repeat { forsplits (watch, 9) { repeat { return 4 } } } }
