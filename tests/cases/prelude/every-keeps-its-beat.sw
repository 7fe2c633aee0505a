// A slow call leaves out beats, and does not move the later ones.
// output: "\u0000\u000a\u0014|\u0000\u001e\u003c|\u0000\u000a\u0014|\u0000\u0007\u000e"
beats(period, work, limit) {
    w = watch
    start w
    timeout(limit, () { every(period, () { out time w sleep work }) }, 0)
}
Main() { beats(10, 3, 25) out 124 beats(10, 25, 65) out 124 beats(10, 10, 25) out 124 beats(0, 7, 15) }
