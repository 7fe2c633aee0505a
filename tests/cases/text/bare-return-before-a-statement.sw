// error: syntax
Main() { return do {} }
