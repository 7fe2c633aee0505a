use instant

Main() {
  simulate((_step, _now) {})
}
