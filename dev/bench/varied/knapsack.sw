// Fills a knapsack of 10,000 by dynamic programming. The input is the number of things to choose from.
// input: "2\n"
ROOM = 10000

Main() {
  best = array(add(ROOM, 1))
  times(read_number(), (thing) {
    weight = add(mod(mul(thing, 37), 200), 1)
    worth = mod(mul(thing, 91), 500)
    for_down(ROOM, weight, 1, (room) {
      set(best(room), max(get(best(room)), add(get(best(sub(room, weight))), worth)))
    })
  })
  println(get(best(ROOM)))
}
