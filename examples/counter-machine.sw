// An interpreter for a counter machine with four registers, which start at 0. It reads the number of instructions, up
// to 16, and then three numbers for each:
//
//   1 R N   add N to register R
//   2 R T   if register R is 0 go to instruction T, otherwise take 1 from it
//   3 R 0   write register R
//
// Registers and instructions count from 0, and the machine halts when it runs past the last instruction.
// This program multiplies 6 by 7. Register 3 stays 0, so `2 3 T` is a plain jump.
//
// input: "7\n"
// input: "1 0 6\n"
// input: "2 0 6\n1 1 7\n"
// input: "2 1 1\n1 2 1\n2 3 3\n"
// input: "3 2 0\n"
// output: "42\n"

// An array is a function from an index to an element. This gives a maker of arrays twice as long as `make` makes.
doubled(make, half) {
  return () {
    low = make()
    high = make()
    return (index) {
      forsplits (watch, lt(index, half)) {
        return low(index)
      }
      return high(sub(index, half))
    }
  }
}

one_cell() {
  element = cell(0)
  return (index) { return element }
}

four_cells = doubled(doubled(one_cell, 1), 2)
sixteen_cells = doubled(doubled(four_cells, 4), 8)

Main() {
  operations = sixteen_cells()
  targets = sixteen_cells()
  operands = sixteen_cells()
  size = read_number()
  times(size, (i) {
    set(operations(i), read_number())
    set(targets(i), read_number())
    set(operands(i), read_number())
  })

  registers = four_cells()
  next = cell(0)
  while(() { return lt(get(next), size) }, () {
    here = get(next)
    set(next, add(here, 1))
    execute(get(operations(here)), registers(get(targets(here))), get(operands(here)), next)
  })
}

execute(operation, register, operand, next) {
  value = get(register)
  forsplits (watch, eq(operation, 1)) {
    return set(register, add(value, operand))
  }
  forsplits (watch, eq(operation, 3)) {
    return println(value)
  }
  forsplits (watch, value) {
    return set(register, sub(value, 1))
  }
  set(next, operand)
}
