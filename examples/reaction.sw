// Press a key when ready, and another as soon as GO appears. Prints your time, or "early" for a false start.
// Use the default clock: it follows the wall while a key is awaited, and skips the waiting that `print` needs.
// To keep a game, play it with `--record game.keys`; `--keys game.keys` then shows it again.
//
// keys: 2.75 32, 4.734 32
// output: "ready\n...\nGO\n0.234 s\n"

// Writes five characters and a line end. END fills up a shorter word, since `out` ignores it.
say(a, b, c, d, e) {
  out a
  out b
  out c
  out d
  out e
  out 10
}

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
  say(114, 101, 97, 100, 121)
  pause = random_from_key()
  say(46, 46, 46, END, END)
  return if_else(key_comes_early(pause), () {
    say(101, 97, 114, 108, 121)
    return 1
  }, () {
    say(71, 79, END, END, END)
    print(time_to_key())
    say(32, 115, END, END, END)
  })
}
