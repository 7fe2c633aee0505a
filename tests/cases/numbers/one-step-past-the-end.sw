// output: "a"
Main() {
  sleep 99999999999999999999999999999.999999999
  out 97
  sleep 1e-9 // error: overflow
}
