// output: "-12"
// takes: 2
use instant

Main() {
  line = channel(1)
  parallel {
    out receive(line)
    out timeout(1, () { return receive(line) }, '-')
    out receive(line)
    do {
      sleep 2
      send(line, '1')
      send(line, '2')
    }
  }
}
