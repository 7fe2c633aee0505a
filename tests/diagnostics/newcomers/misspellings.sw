main() {
  seconds = 3
  slep secnods
  printn(seconds)
  repet { out 46 }
}
