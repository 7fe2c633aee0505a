// output: "42000000000000\n142000000000000\n"
advance(w, by) { start w sleep by stop w }
Main() {
    total = watch
    forsplits (total, 1e12) { advance(total, mul(6, 7)) split total }
    println(time total)
    times(1e12, (i) { advance(total, div(1005, 10)) })
    println(time total)
}
