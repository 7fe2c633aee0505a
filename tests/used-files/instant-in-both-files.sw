// status: 42
// takes: 0
use "parts/instant.sw"

Main() {
  return double(21)
}

use instant
