// leaves alone: Main
// input: "H"
// output: "I"
Main() { out add(wait in, 1) }
