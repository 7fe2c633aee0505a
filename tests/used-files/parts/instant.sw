use instant

double(n) {
  return mul(n, 2)
}
