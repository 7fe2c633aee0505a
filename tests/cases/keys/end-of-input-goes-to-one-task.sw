// output: "1"
Main() { parallel { do { wait in out 49 } do { wait in out 50 } } }
