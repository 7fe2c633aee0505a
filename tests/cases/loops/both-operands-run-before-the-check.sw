// output: "aa"
// status: 70
count(w) {
  forsplits (w, out 97) { break } // error: type
}
Main() { count(watch) count(5) }
