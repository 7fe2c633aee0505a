// output: "aa"
Main() { w = watch forsplits (w, 2) { out 97 split w continue } }
