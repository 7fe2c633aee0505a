// A change is seen at the very moment, by the tasks that come later.
// output: "abc"
// takes: 2
Main() {
    b = box(97)
    parallel {
        do { sleep 1 out get(b) }
        do { sleep 1 set(b, 98) sleep 1 set(b, 99) }
        do { sleep 1 out get(b) sleep 1 out get(b) }
    }
}
