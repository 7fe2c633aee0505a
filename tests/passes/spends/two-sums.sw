// fires in: Main.words
// input: "HAL"
// output: "JCN"
Main() { repeat { out add(add(wait in, 1), 1) } }
