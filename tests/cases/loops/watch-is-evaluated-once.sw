// output: "waa"
Main() { w = watch forsplits (() { out 119 return w }(), 2) { out 97 split w } }
