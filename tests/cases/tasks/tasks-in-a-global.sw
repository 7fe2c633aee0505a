// output: "ba"
// takes: 2
both() { parallel { do { sleep 2 out 97 } do { sleep 1 out 98 } } }
done = both()
Main() {}
