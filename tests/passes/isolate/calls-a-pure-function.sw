// fires in: four_times
// without: inline
// input: "a"
// takes: 388
twice(n) { sleep n sleep n }
four_times(n) { twice(n) twice(n) }
Main() { four_times(wait in) }
