// status: 1
Main() { return 1 }
