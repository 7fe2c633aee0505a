// fires in: Main
// input: "az"
// output: "a!!"
keep(n) { return () { return n } }
Main() {
  repeat {
    var key = wait in
    var kept = if_else(lt(key, 109), () { return keep(key) }, () { return keep(33) })
    out kept()
  }
}
