var twice
var twice

f(a, a) {}

Main() {
  x = 1
  var y
  g = (x) {
    do { var y }
  }
  h = (p) {
    x = 2
    k = () { p = 3 }
  }
}
