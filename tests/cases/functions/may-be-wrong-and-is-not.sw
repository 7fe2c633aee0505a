// input: "\u0001"
// output: "a"
either(n) { parallel { do { sleep n return 97 } do { sleep 5 return watch } } }
Main() { out either(wait in) }
