// status: 2
var x
x = 2
Main() { return x }
