Main() {
  start = watch
  var time = 3
  sleep time
  println(time)
}
