// keys: 1 97
// takes: 1
Main() { parallel { repeat {} repeat { wait in } } return 9 }
