// input: "3\n"
// output: "070"
Main() {
    size = read_number()
    a = array(size)
    set(a(1), 7)
    times(size, (i) { print(get(a(i))) })
}
