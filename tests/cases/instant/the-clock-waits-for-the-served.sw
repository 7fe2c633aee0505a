// output: "r1 s2"
// takes: 2
use instant

Main() {
  clock = watch
  start clock
  line = channel(1)
  parallel {
    do {
      sleep 1
      send(line, 'r')
      sleep 1
      write(" s")
      print(time clock)
    }
    do {
      out receive(line)
      print(time clock)
    }
  }
}
