// error: recursion
Main() { forsplits (watch, 0) { Main() } }
