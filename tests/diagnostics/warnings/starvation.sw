spin() {
  repeat { out 46 }
}

Main() {
  timeout(1, spin, () {})
  w = watch
  forsplits (w, 3) { out 65 }
}
