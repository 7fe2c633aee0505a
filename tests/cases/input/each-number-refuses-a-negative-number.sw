// input: "4 -5"
// output: "4\n"
Main() {
    each_number((n) { println(n) }) // error: unassigned
}
