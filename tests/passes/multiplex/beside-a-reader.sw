// The reader keeps the fork from being flattened, but its neighbours can share a task.
// fires in: Main
// keys: 6.5 97
// output: "abaab"
Main() {
  parallel {
    repeat { sleep 2 out 97 }
    repeat { sleep 3 out 98 }
    do { wait in return 0 }
  }
}
