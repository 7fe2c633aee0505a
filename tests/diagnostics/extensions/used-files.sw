use "missing.sw"
use "notes.txt"
use "lib\\helpers.sw"
use helpers

Main() {
  helper()
}
