// Given 0, it writes 0 and ends. Given 1, it writes 1 for ever, once a second.
//
// input: "1"
// max-time: 10
// output: "1111111111"
// status: 124

Main() {
  if(read_number(), () {
    every(1, () { out '1' })
  })
  out '0'
}
