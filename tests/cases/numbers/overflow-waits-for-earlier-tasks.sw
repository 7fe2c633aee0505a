// output: "ab"
Main() {
  sleep 6e28
  parallel {
    sleep 9e28 // error: overflow
    do { sleep 1 out 97 sleep 1e28 out 98 }
  }
}
