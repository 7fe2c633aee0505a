Main() {
    out nth(cons(97, cons(98, nil)), 2) // error: unassigned
}
