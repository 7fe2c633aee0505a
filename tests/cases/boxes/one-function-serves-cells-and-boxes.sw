// output: "468"
double(c) {
    set(c, mul(get(c), 2))
    print(get(c))
}

Main() {
    a = array(1)
    set(a(0), 4)
    each(cons(cell(2), cons(box(3), cons(a(0), nil))), double)
}
