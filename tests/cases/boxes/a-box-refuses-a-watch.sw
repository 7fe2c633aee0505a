// output: "a"
Main() {
    b = box(97)
    out get(b)
    set(b, watch) // error: type
}
