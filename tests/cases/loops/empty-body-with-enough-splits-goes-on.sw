// output: "ab"
Main() { w = watch split w parallel { do { forsplits (w, 1) {} out 97 } out 98 } }
