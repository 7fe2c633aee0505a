// output: "sxab"
// takes: 1
use instant

Main() {
  one = channel(1)
  two = channel(1)
  parallel {
    out receive(one)
    out receive(two)
    do {
      sleep 1
      send(two, 'b')
      send(one, 'a')
      out 's'
    }
    do {
      sleep 1
      out 'x'
    }
  }
}
