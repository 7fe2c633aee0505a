// max-time: 3
// status: 5
// takes: 3
Main() { sleep 3 return 5 }
