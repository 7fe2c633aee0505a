// fires in: Main
// takes: 3
Main() { sleep 1 sleep 2 }
