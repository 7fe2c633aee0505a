// output: "a"
// status: 70
show(x) {
  out x // error: type
}
Main() { show(97) show(watch) }
