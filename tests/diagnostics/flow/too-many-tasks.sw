two(f) {
  return () { parallel { f() f() } }
}

many(f) {
  return two(two(two(two(two(two(two(two(f))))))))
}

Main() {
  many(many(many(() { sleep 1 })))()
}
