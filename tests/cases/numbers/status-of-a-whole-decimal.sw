// status: 7
Main() { return 7.000 }
