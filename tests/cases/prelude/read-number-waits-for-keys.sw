// keys: 1 52, 2.5 50, 100 10, 200 97
// output: "42a"
Main() { print(read_number()) out wait in }
