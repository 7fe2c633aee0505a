// output: "294 0"
total(text) {
  sum = watch
  text((code) {
    start sum
    sleep code
    stop sum
  })
  return time sum
}

Main() {
  print(total("abc"))
  out ' '
  print(total(""))
}
