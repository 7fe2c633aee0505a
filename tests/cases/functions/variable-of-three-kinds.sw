// input: "\u0001\u0003\u0009"
// output: "a\u0000c"
choose(n) {
  var x
  w = watch
  repeat {
    parallel {
      do { sleep n x = 97 break }
      do { sleep 2 forsplits (w, n) { sleep 0.1 split w } x = watch break }
      do { sleep 2.5 x = () { return 99 } break }
    }
  }
  return x
}
Main() { out choose(wait in) out time choose(wait in) out choose(wait in)() }
