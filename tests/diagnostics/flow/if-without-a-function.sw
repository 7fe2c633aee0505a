Main() {
  if(wait in, out 65)
}
