// Each turn can be seen.
// leaves alone: Main
// without: inline
// max-time: 2
// output: "**"
// status: 124
Main() { repeat { sleep 1 out 42 } }
