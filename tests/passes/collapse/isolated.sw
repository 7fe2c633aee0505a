// The clock becomes a value that starts at zero.
// fires in: twice.pure
// input: "a"
// takes: 194
twice(n) { sleep n sleep n }
Main() { twice(wait in) }
