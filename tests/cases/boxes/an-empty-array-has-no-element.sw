// output: "a"
Main() {
    a = array(0)
    out 97
    a(0) // error: unassigned
}
