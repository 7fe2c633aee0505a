// output: "x"
// takes: 1
use instant

Main() {
  line = channel(1)
  parallel {
    receive(line)
    receive(line)
    do {
      sleep 1
      send(line, 'x')
      out timeout(0, () { return 'x' }, 0)
      return 0
    }
  }
}
