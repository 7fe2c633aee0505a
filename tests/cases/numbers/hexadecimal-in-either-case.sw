// output: "oo"
// takes: 483
Main() { out 0x6f out 0x6F sleep 0x1e3 }
