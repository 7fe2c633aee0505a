// They are passed, returned, captured, and kept in pairs and lists.
// output: "2 11 7 \n"
bump(b) {
    set(b, add(get(b), 1))
    return b
}

counter() {
    b = box(0)
    return () { return get(bump(b)) }
}

Main() {
    next = counter()
    next()
    print(next())
    out 32
    both = pair(box(9), array(2))
    bump(first(both))
    set(second(both)(1), 6)
    each(cons(first(both), cons(second(both)(1), nil)), (b) {
        print(get(bump(b)))
        out 32
    })
    out 10
}
