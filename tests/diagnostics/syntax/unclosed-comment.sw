Main() {
  /* out 65
}
