// Another task sees the watch while it runs.
// leaves alone: run
// without: inline
// status: 1
run(w) { start w sleep 2 stop w }
Main() {
  w = watch
  parallel {
    run(w)
    do { sleep 1 return time w }
  }
}
