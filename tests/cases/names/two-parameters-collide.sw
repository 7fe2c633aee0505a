f(a, a) {} // error: name-collision
Main() {}
