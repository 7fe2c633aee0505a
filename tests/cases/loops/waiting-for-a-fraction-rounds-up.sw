// takes: 2
Main() { w = watch parallel { do { forsplits (w, 1.5) {} return 0 } repeat { sleep 1 split w } } }
