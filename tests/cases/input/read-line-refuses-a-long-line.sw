// input: "ab\nabc\n"
// output: "2"
Main() {
    line = array(2)
    print(read_line(line))
    read_line(line) // error: unassigned
}
