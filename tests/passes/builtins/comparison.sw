// The prelude's race of two sleeps becomes a comparison and one sleep.
// fires in: lt
// input: "a"
// status: 1
// takes: 97
Main() { return lt(wait in, 98) }
