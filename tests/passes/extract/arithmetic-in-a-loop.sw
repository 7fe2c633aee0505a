// fires in: Main.words
// input: "HAL"
// output: "IBM"
Main() { repeat { out add(wait in, 1) } }
