// What it starts and releases runs before the next task that is served.
// output: "apqzb"
// takes: 1
use instant

Main() {
  line = channel(2)
  signal = watch
  parallel {
    do {
      out receive(line)
      parallel {
        out 'p'
        out 'q'
      }
      split signal
    }
    out receive(line)
    do {
      forsplits (signal, 1) {}
      out 'z'
    }
    do {
      sleep 1
      send(line, 'a')
      send(line, 'b')
    }
  }
}
