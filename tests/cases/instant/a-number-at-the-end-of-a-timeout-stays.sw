// output: "-n"
// takes: 2
use instant

Main() {
  line = channel(1)
  parallel {
    do {
      sleep 2
      send(line, 'n')
    }
    out timeout(2, () { return receive(line) }, '-')
  }
  out timeout(0, () { return receive(line) }, '-')
}
