Main() {
  times(5, (i) {
    if(eq(i, 2), () { break })
  })
}
