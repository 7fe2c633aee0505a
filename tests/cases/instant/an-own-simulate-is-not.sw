// status: 3
use instant

simulate() {
  return 3
}

Main() {
  return simulate()
}
