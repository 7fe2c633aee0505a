// output: "lkjihgfedcba"
back(a, b, c, d, e, f, g, h, i, j, k, l) {
  sleep 1
  out l out k out j out i out h out g out f out e out d out c out b out a
}
Main() { back(97, 98, 99, 100, 101, 102, 103, 104, 105, 106, 107, 108) }
