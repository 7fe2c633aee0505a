// output: "\u0002"
Main() { a = watch b = a start a sleep 2 stop b sleep 2 out time a }
