repeat {} // error: syntax
Main() {}
