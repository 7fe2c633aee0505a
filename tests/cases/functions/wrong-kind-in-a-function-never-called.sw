// output: "a"
unused() { start 5 }
Main() { out 97 }
