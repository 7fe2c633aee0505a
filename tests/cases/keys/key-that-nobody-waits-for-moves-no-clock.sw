// keys: 50 97
// takes: 1
// error: deadlock
Main() { sleep 1 repeat {} }
