// status: 255
Main() { return 255 }
