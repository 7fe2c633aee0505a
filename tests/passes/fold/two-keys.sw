// The operations are equal, but their values are not.
// leaves alone: later
// without: inline
// input: "ab"
// status: 98
later() { wait in return wait in }
Main() { return later() }
