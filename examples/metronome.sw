// Beats 120 times a minute, four to the bar, until a key is pressed. The first beat of a bar rings the bell.
// While a task waits for a key from a terminal, even the virtual clock keeps real time. Try `--speed 1.5` too.
//
// keys: 2.75 113
// output: "\u0007● ○ ○ ○ \n\u0007● ○ \n"
// takes: 2.75

beat(symbol) {
  out symbol
  out ' '
  // Deadlines count from the start of the run, so the beat never drifts.
  sleep 0.5
}

Main() {
  parallel {
    repeat {
      out 7
      each("●○○○", beat)
      out '\n'
    }
    do {
      wait in
      out '\n'
      return
    }
  }
}
