// fires in: Main
// status: 2
Main() {
  w = watch
  start w
  sleep 2
  return time w
}
