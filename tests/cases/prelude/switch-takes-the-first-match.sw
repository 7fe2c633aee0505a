// output: "axy?s"
name(n, m) {
    return switch(n, (case) {
        case(1, () { return 97 })
        case(1, () { return out 33 })
        case(2, () {
            return switch(m, (inner) { inner(0, () { return 120 }) }, () { return 121 })
        })
    }, () { return 63 })
}

Main() {
    out name(1, 0)
    out name(2, 0)
    out name(2, 1)
    out name(3, 0)
    switch(1, (when) {
        when(lt(5, 3), () { out 33 })
        when(lt(5, 9), () { out 115 })
        when(1, () { out 33 })
    }, () { out 33 })
}
