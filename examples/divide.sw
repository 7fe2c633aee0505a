// Divides 11 by 3 with a race: laps of 3 s are run until 11 s are over. It writes a star for each whole lap, and
// ends with the remainder as its status. See it with `stopwatch timeline examples/divide.sw -o divide.html`.
//
// output: "***"
// status: 2
// takes: 11

run_laps(length, finish) {
  repeat {
    var lap = watch
    start lap
    parallel {
      do {
        sleep length
        out 42
        continue
      }
      do {
        forsplits (finish, 1) {}
        return time lap
      }
    }
  }
}

Main() {
  finish = watch
  parallel {
    do {
      sleep 11
      split finish
    }
    return run_laps(3, finish)
  }
}
