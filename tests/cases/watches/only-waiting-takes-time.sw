// output: "\u0000"
// takes: 0
Main() { w = watch start w forsplits (w, 1000) { split w } out time w }
