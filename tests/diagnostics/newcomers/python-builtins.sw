Main() {
  items = cons(1, nil)
  println(len(items))
  println(abs(3))
  println(round(2.5))
  out chr(65)
  sleep 500 ms
}
