Main() {
  parallel { break } // error: outside-loop
}
