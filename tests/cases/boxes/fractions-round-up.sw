// output: "ab"
Main() {
    a = array(2.1)
    set(a(0.000000001), 97)
    set(a(1.5), 98)
    out get(a(1))
    out get(a(2))
    a(2.000000001) // error: unassigned
}
