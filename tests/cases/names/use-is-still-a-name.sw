// output: "ab"
use = "a"
other = use
instant = "b"

Main() {
  write(other)
  write(instant)
}
