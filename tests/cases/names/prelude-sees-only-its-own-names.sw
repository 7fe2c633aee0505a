// output: "12\n"
print(n) { out 63 }
add = 0
sub = 0
div = 0
mod = 0
if = 0
Main() { println(12) }
