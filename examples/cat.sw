// Copies its input. The input ends with the key END, which `out` ignores, and the program ends when it waits for a
// key that can never come.
//
// input: "tick, tock ⏱\n"
// output: "tick, tock ⏱\n"
// takes: 0

Main() {
  repeat {
    out wait in
  }
}
