// status: 1
Main() { x = 1 forsplits (watch, 0) { x = 2 } return x }
