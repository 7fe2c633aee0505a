Main() {
  var x
  x = () { x = 1 return 2 }() // error: assigned-twice
}
