// output: "\u0002\u0002"
// takes: 6
Main() { out sleep sleep out sleep 2 }
