// größe
Main() {
  größe = 1
  out größe
}
