// output: "abc"
// takes: 0
Main() {
    b = box(97)
    out get(b)
    out set(b, 98)
    set(b, 99)
    out get(b)
}
