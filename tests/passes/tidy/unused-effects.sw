// Nothing uses these results, but taking a key is an effect.
// leaves alone: skip_two
// without: inline
// input: "abc"
// output: "c"
skip_two() { wait in wait in }
Main() { skip_two() out wait in }
