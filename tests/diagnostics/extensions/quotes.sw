Main() {
  out 'ab'
  out 'é'
  out ''
  write("open)
  write("ends in \")
  write("curly”)
  write(“pasted”)
  write(`shell`)
}
