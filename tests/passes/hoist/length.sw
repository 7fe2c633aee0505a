// An array's length is checked on each turn, and never changes.
// fires in: Main
// input: "\u0002\u0001"
// output: "\u0000"
// error: unassigned
Main() {
  a = array(wait in)
  repeat { out get(a(wait in)) }
}
