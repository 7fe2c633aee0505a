// input: "a\n"
// output: "1."
Main() {
    each_line(array(9), print)
    out 46
}
