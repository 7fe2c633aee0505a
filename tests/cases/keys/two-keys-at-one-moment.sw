// keys: 1 97, 1 98
// output: "ab"
// takes: 1
Main() { parallel { out wait in out wait in } }
