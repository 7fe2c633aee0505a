// leaves alone: started
// without: inline
// status: 3
started() {
  w = watch
  start w
  return w
}
Main() {
  w = started()
  sleep 3
  return time w
}
