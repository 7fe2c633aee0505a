Main() {
  w = watch
  out sub(w, 1)
}
