// A loop that only sleeps is no obstacle to the task beside it, however long that takes.
// output: "499999500000\n"
// takes: 1000000166667999996722222
Main() {
  total = box(0)
  race(() {
    times(1e6, (i) {
      sleep 1e18
      increase(total, i)
    })
  }, () {
    repeat { sleep 1 }
  })
  println(get(total))
}
