// takes: 2
Main() {
  sleep 2
  repeat {} // error: deadlock
}
