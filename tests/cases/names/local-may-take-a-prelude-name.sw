// output: "ab"
show(min) { max = 98 out min out max }
Main() { show(97) }
