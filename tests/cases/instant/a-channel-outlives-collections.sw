// output: "5000"
// takes: 5000
use instant

Main() {
  line = channel(1)
  total = box(0)
  parallel {
    times(5000, (_i) { increase(total, receive(line)) })
    times(5000, (_i) {
      array(200)
      sleep 1
      send(line, 1)
    })
  }
  print(get(total))
}
