// input: "101"
// output: "one,,zero,one,,"
pick(key) {
  forsplits (watch, eq(key, '1')) {
    return "one,,"
  }
  forsplits (watch, eq(key, '0')) {
    return "zero,"
  }
  return 5
}

Main() {
  each_key((key) { write(pick(key)) })
}
