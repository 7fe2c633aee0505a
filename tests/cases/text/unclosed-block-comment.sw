// error: syntax
Main() {}
/* never closed
