f(a,) {} // error: syntax
Main() {}
