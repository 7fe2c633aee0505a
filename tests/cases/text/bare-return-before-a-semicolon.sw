// output: "a"
Main() { out 97 return; out 98 }
