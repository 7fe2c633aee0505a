// keys: 1 97
// output: "a"
// takes: 1
Main() { out wait in wait in return 9 }
