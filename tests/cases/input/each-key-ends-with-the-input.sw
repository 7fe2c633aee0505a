// input: "aé\n😀"
// output: "aaéé\n\n😀😀."
// takes: 0
Main() {
    each_key((key) { out key out key })
    out 46
}
