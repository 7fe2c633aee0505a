// A choice calls one body and ignores the other, whatever that is. A user's own choice gets both.
// output: "ab0cde"
both(_condition, yes, no) { yes() no() }

Main() {
  var later
  if_else(1, () { out 97 }, (_x) { out later })
  if_else(0, (_x) { out later }, () { out 98 })
  print(unless(0.5, () { return later }))
  both(1, () { out 99 }, () { out 100 })
  kept = if(1, () { return () { out later } })
  later = 101
  kept()
}
