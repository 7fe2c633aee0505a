// output: "699\n"
Main() {
    b = box(0)
    times(700, (i) { set(b, i) })
    println(get(b))
}
