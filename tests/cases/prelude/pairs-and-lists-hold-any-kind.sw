// output: "abc\u0003\u0000defg\u0002"
Main() {
    w = watch
    start w sleep 98 stop w
    p = pair(pair(97, w), () { return 99 })
    out first(first(p)) out time second(first(p)) out second(p)()
    mixed = cons(100, cons(() { return 101 }, cons(cons(102, cons(103, nil)), nil)))
    out length(mixed) out length(nil)
    out nth(mixed, 0) out nth(mixed, 1)() out nth(nth(mixed, 2), 0) out nth(nth(mixed, 2), 1)
    out length(nth(mixed, 2))
}
