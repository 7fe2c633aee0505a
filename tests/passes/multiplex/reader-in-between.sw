// One task for both writers would put the reader before or after the two.
// leaves alone: Main
// keys: 2 46, 3 46
// output: "a.b"
Main() {
  parallel {
    repeat { sleep 2 out 97 }
    do { out wait in wait in return 0 }
    repeat { sleep 2 out 98 }
  }
}
