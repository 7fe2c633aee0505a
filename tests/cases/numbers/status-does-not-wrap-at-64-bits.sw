// 2^64 steps more than 1.
// status: 255
Main() { return 18446744074.709551616 }
