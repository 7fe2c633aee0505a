// input: "1234.5 1234.25 99"
// output: "99\n1234.25\n1234.5\n"
Main() { parallel { println(read_number()) println(read_number()) println(read_number()) } }
