// output: "ab"
x = out 97
x = out 98 // error: assigned-twice
Main() { out 99 }
