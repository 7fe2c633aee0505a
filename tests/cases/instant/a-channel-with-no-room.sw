// takes: 0
use instant

Main() {
  channel(0) // error: unassigned
}
