// output: "aab"
Main() { w = watch repeat { forsplits (w, 2) { out 97 split w continue } out 98 break } }
