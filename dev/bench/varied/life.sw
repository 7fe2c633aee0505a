// Conway's Life on a ring-shaped board of 64 by 64. The input is the number of generations; it writes how many live.
// input: "2\n"
SIDE = 64

Main() {
  generations = read_number()
  board = array(mul(SIDE, SIDE))
  next = array(mul(SIDE, SIDE))
  at(row, column) {
    return add(mul(mod(row, SIDE), SIDE), mod(column, SIDE))
  }
  times(mul(SIDE, SIDE), (i) { set(board(i), lt(mod(mul(i, i), 37), 13)) })
  times(generations, (_generation) {
    times(SIDE, (row) {
      times(SIDE, (column) {
        around = box(0)
        for(63, 65, 1, (down) {
          for(63, 65, 1, (across) { increase(around, get(board(at(add(row, down), add(column, across))))) })
        })
        here = at(row, column)
        set(next(here), or(eq(get(around), 3), and(eq(get(around), 4), get(board(here)))))
      })
    })
    times(mul(SIDE, SIDE), (i) { set(board(i), get(next(i))) })
  })
  alive = box(0)
  times(mul(SIDE, SIDE), (i) { increase(alive, get(board(i))) })
  println(get(alive))
}
