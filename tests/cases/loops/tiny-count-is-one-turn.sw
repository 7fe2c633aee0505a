// output: "a"
Main() { w = watch forsplits (w, 1e-9) { out 97 split w } }
