// Greets the world in plain Stopwatch, which has no texts: `out` writes one character, given as its code point.
// With our extension, the whole of `Main` could be `write("Hello, world!\n")`.
//
// output: "Hello, world!\n"

say(a, b, c, d, e, f, g) {
  out a
  out b
  out c
  out d
  out e
  out f
  out g
}

Main() {
  say(72, 101, 108, 108, 111, 44, 32)
  say(119, 111, 114, 108, 100, 33, 10)
}
