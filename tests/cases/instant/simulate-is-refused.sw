// status: 1
use instant

Main() {
  simulate((_step, _now) {}) // error: syntax
}
