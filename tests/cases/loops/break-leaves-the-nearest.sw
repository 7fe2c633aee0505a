// output: "abab"
Main() { w = watch forsplits (w, 2) { repeat { out 97 do { break } } out 98 split w } }
