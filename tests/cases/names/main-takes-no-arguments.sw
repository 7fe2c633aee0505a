// error: arity
Main(x) {}
