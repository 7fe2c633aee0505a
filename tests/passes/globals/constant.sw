// fires in: Main
// output: "*"
var STAR = add(40, 2)
Main() { out STAR }
