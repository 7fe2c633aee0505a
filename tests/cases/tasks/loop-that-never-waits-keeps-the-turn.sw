// output: "aaab"
Main() { w = watch parallel { forsplits (w, 3) { out 97 split w } out 98 } }
