// keys: 1 97, 4 98
// output: "a1b2"
// takes: 4
Main() { parallel { do { sleep 1 out wait in out 49 } do { out wait in out 50 } } }
