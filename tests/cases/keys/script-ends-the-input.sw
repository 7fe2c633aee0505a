// keys: 2 1114112
// takes: 1114114
Main() { sleep wait in }
