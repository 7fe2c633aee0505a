// output: "a"
// takes: 2
Main() { parallel { do { sleep 2 out 97 sleep 1 out 98 } do { sleep 2 return 0 } } }
