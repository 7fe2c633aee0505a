// output: "a"
Main() {
  var c
  put = (v) { c = v } // error: assigned-twice
  put(97)
  out c
  put(98)
}
