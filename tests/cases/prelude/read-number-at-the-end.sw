// input: " \n"
// output: "0"
Main() { print(read_number()) }
