// output: "abc"
// input: "abc"
Main() { w = watch forsplits (w, 3) { var c = wait in out c split w } }
