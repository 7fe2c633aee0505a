// output: "\u0002\u0000"
Main() { a = watch b = watch start a sleep 2 out time a out time b }
