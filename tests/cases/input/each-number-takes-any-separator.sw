// input: "\ufeff1,2;3\t4\r\n\n +5 ,, .5\u00a00.25 007"
// output: "1\n2\n3\n4\n5\n0.5\n0.25\n7\n"
Main() {
    each_number((n) { println(n) })
}
