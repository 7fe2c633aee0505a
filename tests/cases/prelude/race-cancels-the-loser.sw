// output: "aBbtf"
// takes: 20
after(seconds, code) { return () { sleep seconds return out code } }
Main() {
    race(after(2, 97), after(2, 120))
    out race(after(9, 120), () { after(3, 66)() return 98 })
    timeout(2, after(2, 116), 0)
    out timeout(3, after(3.000000001, 120), 102)
    sleep 10
}
