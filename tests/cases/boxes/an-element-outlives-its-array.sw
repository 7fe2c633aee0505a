// output: "a"
element() {
    a = array(3)
    set(a(1), 97)
    return a(1)
}

Main() {
    kept = element()
    times(50, (i) { set(array(3)(1), i) })
    out get(kept)
}
