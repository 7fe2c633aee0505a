// status: 1
// takes: 1
Main() { parallel { do { sleep 2 out 97 } parallel { do { sleep 2 out 98 } parallel { repeat {} return sleep 1 } } } }
