// output: "ab"
Main() { x = 97 X = 98 out x out X }
