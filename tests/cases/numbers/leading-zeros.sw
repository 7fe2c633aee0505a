// status: 10
Main() { return 0010 }
