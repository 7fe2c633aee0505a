// input: "\u0009\u0001"
// output: "b-c-a"
pick(n) {
  parallel {
    do { sleep n return () { sleep 2 out 97 } }
    do { sleep 5 return () { parallel { do { sleep 3 out 99 } do { sleep 1 out 98 } } } }
  }
}
beside(f) { parallel { f() do { sleep 1 out 45 } } }
Main() { beside(pick(wait in)) beside(pick(wait in)) }
