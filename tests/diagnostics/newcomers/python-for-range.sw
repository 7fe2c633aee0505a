Main() {
  for i in range(10) {
    println(i)
  }
}
