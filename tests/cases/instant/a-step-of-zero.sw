// takes: 0
use instant

Main() {
  for(2, 1, 0, println)
  for(1, 2, 0, println) // error: unassigned
}
