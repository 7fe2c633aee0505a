// max-time: 0
// output: "a"
// status: 124
// takes: 0
Main() { out 97 sleep 1e-9 out 98 }
