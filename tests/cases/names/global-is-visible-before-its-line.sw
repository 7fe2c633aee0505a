// status: 4
Main() { return late }
late = 4
