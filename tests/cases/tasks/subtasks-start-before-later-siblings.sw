// output: "abcd"
Main() { parallel { do { parallel { out 97 out 98 } out 99 } out 100 } }
