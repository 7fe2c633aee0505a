Main() {
  repeat 3 { out 65 }
  parallel out 65
  forsplits (watch) { out 65 }
  { out 65 }
  (x) { out x }
  times(3) { out 65 }
}
