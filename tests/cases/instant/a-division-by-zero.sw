// takes: 0
use instant

Main() {
  mod(5, 0) // error: unassigned
}
