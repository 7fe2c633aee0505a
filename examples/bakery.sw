// A morning at a bakery, simulated. Customers come at random and queue for two counters, and one who finds three others
// waiting goes away. With `use instant` only the sleeps take time, so the clock and the timeline are in the shop's seconds:
//
//   stopwatch timeline examples/bakery.sw -o bakery.html
//
// output: "served 22\nwent away 4\nmean wait 63 s\n"
// takes: 900

use instant

OPEN_FOR = 900
LONGEST_QUEUE = 3

report(label, number, unit) {
  write(label)
  print(number)
  write(unit)
}

Main() {
  draw = random(7)
  clock = watch
  start clock
  // It holds the moment at which each waiting customer came.
  queue = channel(LONGEST_QUEUE)
  served = box(0)
  lost = box(0)
  waited = box(0)

  door() {
    repeat {
      sleep add(10, draw(50))
      // A time-out of 0 gives up unless there is room at once.
      increase(lost, timeout(0, () {
        send(queue, time clock)
        return 0
      }, 1))
    }
  }

  counter(quickest) {
    repeat {
      var came = receive(queue)
      increase(served, 1)
      increase(waited, sub(time clock, came))
      sleep add(quickest, draw(60))
    }
  }

  timeout(OPEN_FOR, () {
    parallel {
      door()
      counter(40)
      counter(70)
    }
  }, 0)
  report("served ", get(served), "\n")
  report("went away ", get(lost), "\n")
  report("mean wait ", div(get(waited), get(served)), " s\n")
}
