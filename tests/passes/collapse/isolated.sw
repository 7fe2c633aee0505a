// The second of its two steps, which makes the clock a value.
// fires in: twice.pure
// input: "a"
// takes: 194
twice(n) { sleep n sleep n }
Main() { twice(wait in) }
