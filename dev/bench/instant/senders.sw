// 10,000 tasks, of which as many as the input says wait to send, and one receiver. The others only wait.
// The input is the number of senders, and how many numbers to receive.
// input: "10 100\n"
// output: "100\n"
use instant

ten(task) {
  return () {
    parallel {
      task()
      task()
      task()
      task()
      task()
      task()
      task()
      task()
      task()
      task()
    }
  }
}

Main() {
  senders = read_number()
  count = read_number()
  line = channel(1)
  begun = box(0)
  total = box(0)
  task() {
    forsplits (watch, le(increase(begun, 1), senders)) {
      send(line, 1)
    }
    repeat {}
  }
  race(ten(ten(ten(ten(task)))), () {
    times(count, (_i) { increase(total, receive(line)) })
  })
  println(get(total))
}
