// status: 3
Main() { x = 3 var x return x }
