// Only the text can raise the fault.
// leaves alone: add
// without: inline
// error: type
Main() { return add(1, watch) }
