// Its place goes to the next in line, even after there was room for it.
// output: "0b-"
// takes: 2
use instant

Main() {
  line = channel(1)
  send(line, '0')
  parallel {
    race(() { send(line, 'a') }, () {
      sleep 1
      out receive(line)
    })
    send(line, 'b')
  }
  out receive(line)
  out timeout(1, () { return receive(line) }, '-')
}
