// Runs the Brainfuck program on the first line of the input, and gives it the rest to read. Cells hold a byte and
// wrap, the tape is a ring, and `,` leaves a cell alone at the end of the input.
//
// This program writes an A, and then its input backwards.
//
// input: "+++++[>+++++++++++++<-]>.>>,[>,]<[.<]\n"
// input: "wolf"
// output: "Aflow"

LONGEST_PROGRAM = 65536
CELLS = 30000

// An array in which each bracket's index holds that of its partner.
match_brackets(code, size) {
  partner = array(size)
  unclosed = array(size)
  depth = box(0)
  times(size, (i) {
    if(eq(get(code(i)), '['), () {
      set(unclosed(get(depth)), i)
      increase(depth, 1)
    })
    if(and(eq(get(code(i)), ']'), get(depth)), () {
      set(partner(i), get(unclosed(decrease(depth, 1))))
      set(partner(get(partner(i))), i)
    })
  })
  return partner
}

// Adds `n` to the box `b`, and wraps at `limit`.
turn(b, n, limit) {
  set(b, mod(add(get(b), n), limit))
}

Main() {
  code = array(LONGEST_PROGRAM)
  size = read_line(code)
  partner = match_brackets(code, size)

  tape = array(CELLS)
  head = box(0)
  here = box(0)
  key = box(0)
  jump() {
    set(here, get(partner(get(here))))
  }
  while(() { return lt(get(here), size) }, () {
    byte = tape(get(head))
    switch(get(code(get(here))), (case) {
      case('+', () { turn(byte, 1, 256) })
      case('-', () { turn(byte, 255, 256) })
      case('>', () { turn(head, 1, CELLS) })
      case('<', () { turn(head, sub(CELLS, 1), CELLS) })
      case('[', () { unless(get(byte), jump) })
      case(']', () { if(get(byte), jump) })
      case('.', () { out get(byte) })
      case(',', () { read_into(byte, key) })
    }, () {})
    increase(here, 1)
  })
}

// No key comes after `END`, so `key` remembers the last one.
read_into(byte, key) {
  if(ne(get(key), END), () { set(key, wait in) })
  if(ne(get(key), END), () { set(byte, mod(get(key), 256)) })
}
