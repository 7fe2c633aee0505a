// It has a pure version, but is as quick as a shortcut would be.
// leaves alone: twice
// without: inline
// input: "a"
// takes: 194
twice(n) { sleep n sleep n }
Main() { twice(wait in) }
