Main() {
  var c
  show = () { out c } // error: unassigned
  show()
  c = 97
}
