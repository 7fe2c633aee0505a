// status: 6
make(n) { return () { return n } }
Main = make(6)
