// output: "aaa"
// takes: 6
Main() { w = watch parallel { forsplits (w, 1) { out 97 sleep 2 } do { sleep 5 split w } } }
