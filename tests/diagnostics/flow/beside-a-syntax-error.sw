var shared
LIMIT = 2 * 3

broken(f) {
  shared = 1 + 2
  f(pause(1))
  lonely()
}

pause(n) { sleep n }

lonely() {
  start 5
}

Main() {
  w = watch
  sleep w
  pause(1, 2)

  // None of these is sure to be wrong while `broken` and `LIMIT` are unknown.
  pause(w)
  start LIMIT
  broken(1, 2)(3)
  shared = w
  sleep shared
  later(n) { out n }
  later(w)
  broken(later)
}
