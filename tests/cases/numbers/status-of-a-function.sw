// status: 255
Main() { return () {} }
