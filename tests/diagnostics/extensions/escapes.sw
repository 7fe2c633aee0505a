Main() {
  write("C:\dir")
  write("\u41 ")
  write("\u{}")
  write("\u{D83D}")
  write("\u{110000}")
}
