// The fault comes at once, although another task could go on.
// output: "a"
// takes: 1.5
Main() {
    parallel {
        repeat { sleep 1 out 97 }
        do {
            sleep 1.5
            div(7, 0) // error: unassigned
        }
    }
}
