// output: "3 3 0 0.25 ab 7 4.5 0 3 "
show(n) {
    print(n)
    out 32
}

Main() {
    show(distance(2, 5))
    show(distance(5, 2))
    show(distance(4, 4))
    show(distance(1, 0.75))
    out choose(0.5, 97, nil)
    out choose(0, nil, () { return 98 })()
    out 32
    b = box(5)
    show(increase(b, 2))
    show(decrease(b, 2.5))
    show(decrease(b, 9))
    c = cell(1)
    increase(c, 2)
    show(get(c))
}
