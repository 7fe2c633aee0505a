// output: "\u0000\u0000b"
Main() { w = watch out split w out split w forsplits (w, 2) { out 97 } out 98 }
