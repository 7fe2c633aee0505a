// With no native form in it, the loop is not specialised.
// leaves alone: Main
// without: inline
// max-time: 1
// output: "**"
// status: 124
Main() { repeat { out 42 sleep 1 } }
