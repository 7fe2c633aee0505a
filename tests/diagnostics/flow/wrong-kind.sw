pause(w) {
  stop w
}

Main() {
  seconds = 5
  pause(seconds)
  sleep watch
  out pause
}
