// max-time: 2
// output: "abab"
// status: 124
Main() { parallel { repeat { sleep 1 out 97 } repeat { sleep 1 out 98 } } }
