// A quick producer and a slow consumer share a shelf with room for two items. Splits count the items, and
// `forsplits (w, n) {}` waits for a count. It writes + when an item is put on the shelf, and - when one is taken.
//
// output: "++-+-+-+-+--\n"
// takes: 30

ITEMS = 6

// Takes `seconds` over one item, and gives how many there have been.
work(tally, seconds) {
  parallel {
    sleep seconds
    do {
      start tally
      sleep 1
      stop tally
    }
  }
  return time tally
}

Main() {
  items = watch
  places = watch
  split places
  split places
  parallel {
    do {
      var made = watch
      forsplits (items, ITEMS) {
        forsplits (places, work(made, 1)) {}
        out '+'
        split items
      }
    }
    do {
      var used = watch
      forsplits (used, ITEMS) {
        forsplits (items, work(used, 5)) {}
        out '-'
        split used
        split places
      }
    }
  }
  out '\n'
}
