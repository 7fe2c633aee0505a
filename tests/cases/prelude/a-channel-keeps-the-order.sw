// The sender runs ahead by the channel's size, and a task that had to wait goes on a second after it may.
// output: "+a+b a+c b+d c d"
// takes: 40
Main() {
    c = channel(2)
    parallel {
        each(cons(97, cons(98, cons(99, cons(100, nil)))), (n) { send(c, n) out 43 out n })
        times(4, (i) { sleep 8.75 out 32 out receive(c) })
    }
}
