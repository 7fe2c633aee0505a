// output: "a0001110101|12233445|bc"
Main() {
    if(1, () { if(1, () { unless(0, () { unless(0, () { out 97 }) }) }) })
    times(2, (i) { times(2, (j) { print(and(i, 1)) if(or(i, j), () { print(not(j)) }) }) })
    for(1, 2, 1, (i) { for(i, 2, 1, (j) { print(eq(i, j)) }) })
    out 124
    each(cons(cons(1, cons(2, nil)), cons(cons(3, cons(4, nil)), nil)), (row) {
        each(row, (n) { each(cons(0, cons(1, nil)), (m) { print(add(n, m)) }) })
    })
    out 124
    out race(() { return race(() { return sleep 99 }, () { return sleep 98 }) }, () { repeat {} })
    out timeout(9, () { return timeout(3, () { repeat {} }, 99) }, 100)
}
