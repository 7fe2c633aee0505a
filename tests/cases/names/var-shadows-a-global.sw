// output: "ba"
var c = 97
Main() { do { var c = 98 out c } out c }
