// keys: 6 97
// status: 6
Main() { w = watch start w wait in return time w }
