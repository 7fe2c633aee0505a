// output: "ab"
// takes: 1
Main() { parallel { do { parallel { sleep 1 sleep 1 } out 97 } do { sleep 1 out 98 } } }
