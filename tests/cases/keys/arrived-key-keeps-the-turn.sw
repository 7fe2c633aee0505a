// input: "ab"
// output: "ab!"
Main() { parallel { do { out wait in out wait in } out 33 } }
