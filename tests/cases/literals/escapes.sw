// output: "\n\r\t\u001b\u0000\\\"'Aé😀\udbff\udfff"
// takes: 0
Main() {
  write("\n\r\t\e\0\\\"\'\u{41}\u{0000e9}\u{1F600}\u{10FFFF}")
}
