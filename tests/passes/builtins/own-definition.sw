// A form is chosen by definition, never by spelling.
// leaves alone: lt
// without: inline
// status: 7
lt(a, b) { return 7 }
Main() { return lt(1, 2) }
