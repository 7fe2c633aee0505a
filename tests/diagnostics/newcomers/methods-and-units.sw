Main() {
  w = watch()
  w.start()
  sleep 500ms
  sleep 5s
  sleep 1,5
}
