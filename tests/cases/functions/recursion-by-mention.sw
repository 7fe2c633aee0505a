// error: recursion
f() { return f }
Main() {}
