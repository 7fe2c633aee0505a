// output: "012|012||1 1.5 2 |5 |2 5 ||321"
show(n) { print(n) out 32 }
Main() {
    times(3, print) out 124 times(2.5, print) out 124 times(0, print) out 124
    for(1, 2, 0.5, show) out 124 for(5, 5, 1, show) out 124 for(2, 7, 3, show) out 124 for(3, 2, 1, show) out 124
    n = cell(3)
    while(() { return get(n) }, () { set(n, sub(print(get(n)), 1)) })
}
