// keys: 2 97, 3 98
// output: "a1b2"
Main() { parallel { do { sleep 1 out wait in out 49 } do { out wait in out 50 } } }
