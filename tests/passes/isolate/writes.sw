// leaves alone: star
// without: inline
// output: "*"
star() { sleep 1 out 42 }
Main() { star() }
