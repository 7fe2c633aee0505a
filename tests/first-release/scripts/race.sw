// Writes each key, and a dot whenever a second passes without one.
key() {
  return wait in
}

Main() {
  repeat {
    var code = timeout(1, key, 46)
    out code
  }
}
