// output: "a"
// takes: 2
Main() { parallel { () { return sleep 1 }() do { sleep 2 out 97 } } }
