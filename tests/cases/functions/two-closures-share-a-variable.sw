// output: "ab"
box() { var v return (use) { use((x) { v = x }, () { return v }) } }
Main() {
  one = box()
  two = box()
  two((put, take) { put(98) })
  one((put, take) { put(97) })
  one((put, take) { out take() })
  two((put, take) { out take() })
}
