// keys: 3 97
// max-time: 3
// output: "a"
// takes: 3
Main() { out wait in }
