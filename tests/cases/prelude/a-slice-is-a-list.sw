// output: "bcd3cXcd"
Main() {
    a = array(5)
    times(5, (i) { set(a(i), add(97, i)) })
    middle = slice(a, 1, 4)
    write(middle)
    print(length(middle))
    out nth(middle, 1)
    write(slice(a, 3, 2))
    set(a(1), 88)
    write(middle)
    write(slice(a, 5, 6)) // error: unassigned
}
