// takes: 1
use instant

Main() {
  line = channel(1)
  sleep 1
  receive(line) // error: deadlock
}
