// output: "\u0000"
Main() { w = watch sleep 3 out time w }
