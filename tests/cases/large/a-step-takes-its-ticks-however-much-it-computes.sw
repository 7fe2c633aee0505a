// output: "a0 b0 a2 b3 a4 6 =600\n"
Main() {
    total = box(0)
    println(simulate((step, now) {
        work(letter, ticks, size) {
            step(ticks, () {
                out letter
                before = get(total)
                mul(size, size)
                set(total, add(before, 120))
                print(now())
                out 32
            })
        }
        parallel {
            times(3, (i) { work(97, 2, 3e9) })
            times(2, (i) { work(98, 2.5, 1) })
        }
        print(now())
        out 32
        out 61
        return get(total)
    }))
}
