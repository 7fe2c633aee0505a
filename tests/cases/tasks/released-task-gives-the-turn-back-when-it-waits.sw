// output: "abc"
// takes: 1
Main() { w = watch parallel { do { forsplits (w, 1) {} out 97 sleep 1 out 99 } do { split w out 98 } } }
