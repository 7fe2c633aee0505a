// Each file comes after those that it uses, once, whatever the path. The circle back to this file is harmless.
// output: "clrm!"
MAIN = out 'm'

use "parts/left.sw"
use "./parts/../parts/right.sw"

Main() {
  out MARK
}

mark() {
  return '!'
}
