// The sender finds a number there, but another has waited for it.
// output: "w1n2"
// takes: 1
use instant

Main() {
  line = channel(2)
  parallel {
    do {
      sleep 1
      send(line, '1')
      send(line, '2')
      var late = receive(line)
      out 'n'
      out late
    }
    do {
      var early = receive(line)
      out 'w'
      out early
    }
  }
}
