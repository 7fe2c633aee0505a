// Draws the Mandelbrot set. The input is the width, the height and the most iterations: try `echo 79 27 60`.
//
// input: "25 7 12"
// output: "   ...........##+.....   \n"
// output: " .........:+########.... \n"
// output: ".....:+##+##########:....\n"
// output: "###################+.....\n"
// output: ".....:+##+##########:....\n"
// output: " .........:+########.... \n"
// output: "   ...........##+.....   \n"

// Coordinates are whole numbers, in which this stands for 1.
UNIT = 1024
SHADES = " .:+*"

product(a, b) {
  return signed_div(signed_mul(a, b), signed(UNIT))
}

// How often z can become z * z + c before it is more than 2 from 0, up to `limit`.
iterations(c_real, c_imaginary, limit) {
  real = signed_box(signed(0))
  imaginary = signed_box(signed(0))
  count = box(0)
  repeat {
    var x = get(real)
    var y = get(imaginary)
    var xx = product(x, x)
    var yy = product(y, y)
    var has_escaped = gt(magnitude(signed_add(xx, yy)), mul(4, UNIT))
    forsplits (watch, or(has_escaped, eq(get(count), limit))) {
      return get(count)
    }
    set(real, signed_add(signed_sub(xx, yy), c_real))
    set(imaginary, signed_add(product(signed_add(x, x), y), c_imaginary))
    increase(count, 1)
  }
}

// The middle of step `i` of `steps`, on a line that begins `before` units below 0 and is `extent` units long.
coordinate(i, steps, before, extent) {
  along = div(mul(add(mul(2, i), 1), mul(extent, UNIT)), mul(2, steps))
  return signed_sub(signed(along), signed(mul(before, UNIT)))
}

Main() {
  width = read_number()
  height = read_number()
  limit = read_number()
  times(height, (row) {
    times(width, (column) {
      n = iterations(coordinate(column, width, 2, 3), coordinate(row, height, 1, 2), limit)
      out choose(eq(n, limit), '#', nth(SHADES, min(div(n, 3), 4)))
    })
    out '\n'
  })
}
