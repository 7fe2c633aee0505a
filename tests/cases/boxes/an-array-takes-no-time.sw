// output: "aa"
// takes: 0
Main() {
    a = array(3)
    kept = a(2)
    set(a(0), 97)
    set(a(2), get(a(0)))
    out get(kept)
    set(a(0), 98)
    out get(a(2))
}
