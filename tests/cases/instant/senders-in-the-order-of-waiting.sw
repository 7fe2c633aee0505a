// output: "0cba"
// takes: 4
use instant

Main() {
  line = channel(1)
  send(line, '0')
  put(delay, name) {
    sleep delay
    send(line, name)
  }
  parallel {
    put(3, 'a')
    put(2, 'b')
    put(1, 'c')
    do {
      sleep 4
      times(4, (_i) { out receive(line) })
    }
  }
}
