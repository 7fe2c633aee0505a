// keys: 1 97, 5 98
// max-time: 3
// output: "a"
// status: 124
// takes: 3
Main() { repeat { out wait in } }
