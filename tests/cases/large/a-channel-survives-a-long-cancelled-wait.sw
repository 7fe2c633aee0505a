// output: "?ab"
Main() {
    c = channel(1)
    out timeout(0.5, () { return receive(c) }, 63)
    sleep 1e15
    parallel {
        do { out receive(c) out receive(c) }
        do { sleep 1e15 send(c, 97) send(c, 98) }
    }
}
