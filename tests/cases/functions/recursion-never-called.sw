// error: recursion
unused() { unused() }
Main() {}
