// output: "a"
// takes: 97
maker() { return () { return 97 } }
Main() { out sleep maker()() }
