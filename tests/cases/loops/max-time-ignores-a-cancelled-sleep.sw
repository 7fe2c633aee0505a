// max-time: 3
// status: 1
// takes: 1
Main() { parallel { sleep 9 return sleep 1 } }
