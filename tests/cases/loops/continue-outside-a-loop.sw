Main() {
  do { continue } // error: outside-loop
}
