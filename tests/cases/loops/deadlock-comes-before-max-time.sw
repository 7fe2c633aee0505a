// max-time: 10
// takes: 0
// error: deadlock
Main() { repeat {} }
