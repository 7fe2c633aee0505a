// output: "3 2 1 0 |10 6 2 |1 0.5 |4 ||"
show(from, to, step) {
    for_down(from, to, step, (i) { // error: unassigned
        print(i)
        out 32
    })
    out 124
}

Main() {
    show(3, 0, 1)
    show(10, 1, 4)
    show(1, 0.25, 0.5)
    show(4, 4, 1)
    show(1, 2, 0)
    show(2, 1, 0)
}
