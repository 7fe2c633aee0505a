// output: "ab"
Main() { parallel { do { parallel {} out 97 } out 98 } }
