// Customers queue at one counter, and leave if their turn does not come in time. Each writes its letter when it
// arrives, and again with + when it has been served, or with - when it gives up.
//
// output: "A B C C- A+ D E B+ E- D+ "
// takes: 14

report(letter, mark) {
  out letter
  write(mark)
}

// Tickets are numbered from 0 in order of arrival, and `finished` is split once for each that is done with.
customer(finished, ticket, letter, arrival, patience, service) {
  sleep arrival
  report(letter, " ")
  await_turn() {
    forsplits (finished, ticket) {}
    return 1
  }
  if_else(timeout(patience, await_turn, 0), () {
    sleep service
    report(letter, "+ ")
  }, () {
    report(letter, "- ")
    // The ticket is still called in its turn, and passed over at once.
    await_turn()
  })
  split finished
}

Main() {
  finished = watch
  parallel {
    customer(finished, 0, 'A', 0, 9, 5)
    customer(finished, 1, 'B', 1, 9, 4)
    customer(finished, 2, 'C', 2, 2, 3)
    customer(finished, 3, 'D', 6, 3, 5)
    customer(finished, 4, 'E', 7, 4, 1)
  }
}
