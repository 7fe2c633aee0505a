f(in) {} // error: syntax
Main() {}
