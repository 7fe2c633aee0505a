// output: "c1b2a3"
// takes: 4
use instant

Main() {
  line = channel(3)
  take(delay, name) {
    sleep delay
    n = receive(line)
    out name
    out n
  }
  parallel {
    take(3, 'a')
    take(2, 'b')
    take(1, 'c')
    do {
      sleep 4
      each("123", (n) { send(line, n) })
    }
  }
}
