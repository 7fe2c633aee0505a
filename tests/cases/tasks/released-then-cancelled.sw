// output: "a"
Main() { w = watch parallel { do { sleep 1 split w out 97 return 0 } do { forsplits (w, 1) {} out 98 } } }
