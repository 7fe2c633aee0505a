// keys: 1.5 97, 0x2 0x62
// keys: 3 1114112
// max-time: 1e3
// output: "a"
// output: "\u0062\n"
// status: 3
// takes: 3.25
/* output: "nothing in here counts" */
Main() {
  out wait in
  out wait in
  out wait in
  out 10
  sleep 0.25
  return 3
}
