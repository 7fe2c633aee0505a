// error: name-collision
Main() { do { var a = 1 } var a = 2 }
