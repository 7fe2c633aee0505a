// Conway's Game of Life, on a board whose edges wrap. The input is the width, the height and the number of
// generations, and then the rows, with # for a living cell. Empty lines do not count.
// It writes the last generation.
//
// In four generations, a glider moves one cell down and one to the right.
//
// input: "6 5 4\n"
// input: ".#\n"
// input: "..#\n"
// input: "###\n"
// output: "......\n"
// output: "..#...\n"
// output: "...#..\n"
// output: ".###..\n"
// output: "......\n"

Main() {
  width = read_number()
  height = read_number()
  generations = read_number()

  new_board() {
    cells = array(mul(width, height))
    return (x, y) { return cells(add(mul(mod(y, height), width), mod(x, width))) }
  }
  each_cell(body) {
    times(height, (y) {
      times(width, (x) { body(x, y) })
    })
  }

  board = new_board()
  line = array(width)
  row = box(0)
  each_line(line, (size) {
    times(size, (x) { set(board(x, get(row)), eq(get(line(x)), '#')) })
    if(size, () { increase(row, 1) })
  })

  times(generations, (generation) {
    // Each living cell counts itself at its own place and the eight around it.
    crowd = new_board()
    each_cell((x, y) {
      if(get(board(x, y)), () {
        for(sub(add(y, height), 1), add(add(y, height), 1), 1, (near_y) {
          for(sub(add(x, width), 1), add(add(x, width), 1), 1, (near_x) {
            increase(crowd(near_x, near_y), 1)
          })
        })
      })
    })
    each_cell((x, y) {
      n = get(crowd(x, y))
      set(board(x, y), or(eq(n, 3), and(eq(n, 4), get(board(x, y)))))
    })
  })

  each_cell((x, y) {
    out choose(get(board(x, y)), '#', '.')
    if(eq(add(x, 1), width), () { out '\n' })
  })
}
