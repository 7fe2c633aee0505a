// output: "a!a\u0000b"
show(x, y, z) { out x out y out z }
Main() { w = watch parallel { do { forsplits (w, 1) {} out 33 } show(out 97, split w, 98) } }
