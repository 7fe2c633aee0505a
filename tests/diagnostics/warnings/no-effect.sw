ready = 1

greet() {
  out 72 105
}

Main() {
  greet
  if (ready) { out 33 }
}
