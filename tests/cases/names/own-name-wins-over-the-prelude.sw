// status: 9
add(a, b) { return 9 }
Main() { return add(2, 3) }
