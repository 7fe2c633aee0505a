Main() {
  sleep 1e999999999999
  sleep 0.0000000001
  sleep 1_000
  sleep 5.
  sleep 2nd
  sleep +1
}
