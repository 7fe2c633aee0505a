var never
Main() {
  out never // error: unassigned
}
