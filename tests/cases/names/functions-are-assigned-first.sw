// output: "ab"
a = show(97)
var b = later(98)
show(c) { out c }
var later = (c) { out c }
Main() {}
