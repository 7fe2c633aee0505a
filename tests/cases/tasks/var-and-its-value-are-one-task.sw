// output: "ab"
Main() { parallel { var c = sleep 98 out 97 do { sleep 99 out c } } }
