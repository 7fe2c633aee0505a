// max-time: 7e28
// status: 124
// takes: 7e28
Main() { sleep 6e28 sleep 9e28 }
