// Code that runs once is not worth a second form.
// leaves alone: Main
// input: "H"
// output: "I"
Main() { out add(wait in, 1) }
