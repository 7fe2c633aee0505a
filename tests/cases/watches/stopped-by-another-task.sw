// status: 2
// takes: 5
Main() { w = watch parallel { do { start w sleep 5 } do { sleep 2 stop w } } return time w }
