Main() {
  repeat {
    if(wait in, () { break })
  }
  continue
}
