var x
var x // error: name-collision
Main() {}
