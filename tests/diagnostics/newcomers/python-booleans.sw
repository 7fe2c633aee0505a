Main() {
  done = False
  println(not(done))
  print(input())
}
