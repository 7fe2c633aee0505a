// input: "a"
// output: "01"
Main() { print(eq(wait in, END)) print(eq(wait in, END)) }
