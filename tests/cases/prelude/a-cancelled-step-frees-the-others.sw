// output: "a0 b2 c"
Main() {
    simulate((step, now) {
        say(letter) {
            out letter
            print(now())
            out 32
        }
        parallel {
            timeout(5, () { step(1, () { sleep 10 out 33 }) }, 0)
            do {
                step(2, () { say(97) })
                out race(() { return step(9, () { say(98) }) }, () { return step(1, () { return 99 }) })
            }
        }
    })
}
