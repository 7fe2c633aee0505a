// input: " \n"
Main() {
    each_number((n) { println(n) })
}
