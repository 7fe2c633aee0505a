// An interpreter for a counter machine with four registers, which start at 0. It reads the number of instructions,
// and then three numbers for each:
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

Main() {
  size = read_number()
  operations = array(size)
  targets = array(size)
  operands = array(size)
  times(size, (i) {
    set(operations(i), read_number())
    set(targets(i), read_number())
    set(operands(i), read_number())
  })

  registers = array(4)
  next = box(0)
  while(() { return lt(get(next), size) }, () {
    here = get(next)
    register = registers(get(targets(here)))
    operand = get(operands(here))
    increase(next, 1)
    switch(get(operations(here)), (case) {
      case(1, () { increase(register, operand) })
      case(3, () { println(get(register)) })
    }, () {
      if_else(get(register), () { decrease(register, 1) }, () { set(next, operand) })
    })
  })
}
