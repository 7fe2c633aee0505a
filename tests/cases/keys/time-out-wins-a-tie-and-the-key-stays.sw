// keys: 2 97
// output: "!a"
// takes: 2
Main() { repeat { parallel { do { sleep 2 out 33 break } wait in } } out wait in }
