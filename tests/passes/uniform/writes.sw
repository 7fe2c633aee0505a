// fires in: Main
// output: "**"
// max-time: 2
// status: 124
Main() { repeat { sleep 1 out 42 } }
