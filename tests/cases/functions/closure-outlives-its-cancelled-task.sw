// output: "\u0007"
// takes: 7
Main() {
  var read
  repeat {
    parallel {
      () { w = watch start w read = () { return time w } repeat {} }()
      do { sleep 2 break }
    }
  }
  sleep 5
  out read()
}
