Main() {
  wait 5
  out in
  var 5
  (3) = 3
  x = }
