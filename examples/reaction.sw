// Press a key when ready, and another as soon as GO appears. Prints your time, or "early" for a false start.
// Use the default clock: it follows the wall while a key is awaited, and skips the waiting that `print` needs.
// To keep a game, play it with `--record game.keys`; `--keys game.keys` then shows it again.
//
// keys: 2.75 32, 4.734 32
// output: "ready\n...\nGO\n0.234 s\n"

time_to_key() {
  w = watch
  start w
  wait in
  return time w
}

// Waits for a key, and tells how far into a lap of 2 s it came. Nobody can aim at that, so it is as good as random.
random_from_key() {
  repeat {
    parallel {
      return time_to_key()
      do {
        sleep 2
        continue
      }
    }
  }
}

key_comes_early(pause) {
  parallel {
    do {
      wait in
      return 1
    }
    do {
      sleep 1
      sleep pause
      return 0
    }
  }
}

Main() {
  write("ready\n")
  pause = random_from_key()
  write("...\n")
  return if_else(key_comes_early(pause), () {
    write("early\n")
    return 1
  }, () {
    write("GO\n")
    print(time_to_key())
    write(" s\n")
  })
}
