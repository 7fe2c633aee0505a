// output: "\u0003\u0000"
use(a, b) { start a sleep 3 out time b }
Main() { w = watch use(w, w) use(watch, watch) }
