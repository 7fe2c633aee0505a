// output: "a"
Main() { /* one /* two */ out 97 }
