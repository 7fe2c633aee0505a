// status: 70
Main() { return 70 }
