// status: 5
Main() { return add(2, 3) }
