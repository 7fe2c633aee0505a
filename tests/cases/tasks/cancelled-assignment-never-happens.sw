Main() {
  var x
  repeat { parallel { x = sleep 5 do { sleep 1 break } } }
  sleep 10
  out x // error: unassigned
}
