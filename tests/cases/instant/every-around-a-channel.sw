// output: "a0.5 b3.5 c4 "
// takes: 4.5
use instant

Main() {
  clock = watch
  start clock
  line = channel(2)
  timeout(4.5, () {
    parallel {
      every(1, () {
        out receive(line)
        print(time clock)
        out ' '
      })
      do {
        sleep 0.5
        send(line, 'a')
        sleep 3
        send(line, 'b')
        send(line, 'c')
      }
    }
  }, 0)
}
