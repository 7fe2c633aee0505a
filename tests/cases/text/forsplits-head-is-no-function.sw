// output: "aa"
Main() { w = watch n = 2 forsplits (w, n) { out 97 split w } }
