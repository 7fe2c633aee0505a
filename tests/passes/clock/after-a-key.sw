// Nothing says how long the wait for a key takes.
// leaves alone: Main
// keys: 5 97
// takes: 7
Main() { sleep 1 wait in sleep 2 }
