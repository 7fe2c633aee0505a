// fires in: Main
// input: "HAL"
// output: "IBM"
Main() { repeat { out add(wait in, 1) } }
