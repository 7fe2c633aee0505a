// keys: 1 107
// output: "ka"
// takes: 1
use instant

Main() {
  line = channel(1)
  parallel {
    out receive(line)
    do {
      sleep 1
      send(line, 'a')
    }
    out wait in
  }
}
