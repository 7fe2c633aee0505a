//! A long program as people write them with the prelude: boxes, arrays, loops and choices, in many small functions.

use std::io::{self, Write};

/// Each takes a size and gives a number. `N` stands for a constant that differs from function to function.
const BODIES: [&str; 4] = [
    "  a = array(size)
  times(size, (i) { set(a(i), mod(mul(add(i, N), 7), 31)) })
  total = box(0)
  times(size, (i) {
    if_else(lt(get(a(i)), 15), () { increase(total, get(a(i))) }, () {
      set(total, sub(get(total), div(get(a(i)), 3)))
    })
  })
  return get(total)",
    "  n = box(add(size, N))
  steps = box(0)
  while(() { return and(gt(get(n), 1), lt(get(steps), 50)) }, () {
    if_else(eq(mod(get(n), 2), 0), () { set(n, div(get(n), 2)) }, () {
      set(n, add(mul(get(n), 3), 1))
    })
    increase(steps, 1)
  })
  return get(steps)",
    "  best = box(0)
  for(1, size, 1, (i) {
    for(i, size, 2, (j) {
      score = mod(add(mul(i, j), N), 17)
      if(gt(score, get(best)), () { set(best, score) })
    })
  })
  unless(get(best), () { println(size) })
  return get(best)",
    "  counts = array(10)
  rest = box(mul(size, add(N, 1000)))
  while(() { return get(rest) }, () {
    increase(counts(mod(get(rest), 10)), 1)
    set(rest, div(get(rest), 10))
  })
  most = box(0)
  times(10, (digit) { set(most, max(get(most), get(counts(digit)))) })
  return get(most)",
];
/// A body, its first and last lines, a blank line and its call.
const FUNCTION_LINES: usize = 13;

/// About so many lines. The program reads a size, and writes a number for each function.
pub(crate) fn write(lines: usize, file: &mut dyn Write) -> io::Result<()> {
    let functions = lines / FUNCTION_LINES;
    for (index, body) in BODIES.iter().cycle().take(functions).enumerate() {
        writeln!(file, "f{index}(size) {{\n{}\n}}\n", body.replace('N', &index.to_string()))?;
    }
    writeln!(file, "Main() {{\n  size = read_number()")?;
    (0..functions).try_for_each(|index| writeln!(file, "  println(f{index}(size))"))?;
    writeln!(file, "}}")
}
