// takes: 1
Main() { w = watch parallel { forsplits (w, 1) { ; /* none */ ; } do { sleep 1 split w } } }
