// leaves alone: Main
// input: "H"
// output: "J"
Main() { out add(add(wait in, 1), 1) }
