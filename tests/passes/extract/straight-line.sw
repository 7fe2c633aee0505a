// Code that runs once is not worth a second version.
// leaves alone: Main
// input: "H"
// output: "I"
Main() { out add(wait in, 1) }
