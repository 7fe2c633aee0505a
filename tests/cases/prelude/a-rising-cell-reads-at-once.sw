// output: "c\u0000"
Main() {
    c = cell(97)
    set(c, 98) set(c, 99)
    w = watch
    start w
    out get(c) out time w
}
