// Sings "99 Bottles of Beer", or from the number in the input if there is one.
//
// input: "2"
// output: "2 bottles of beer on the wall, 2 bottles of beer.\n"
// output: "Take one down and pass it around, 1 bottle of beer on the wall.\n\n"
// output: "1 bottle of beer on the wall, 1 bottle of beer.\n"
// output: "Take one down and pass it around, no more bottles of beer on the wall.\n\n"

// There are no strings, but a number in hexadecimal holds eight characters, two digits to each.
say(packed) {
  rest = box(packed)
  for_down(7, 0, 1, (place) {
    weight = pow(256, place)
    if(ge(get(rest), weight), () { out div(get(rest), weight) })
    set(rest, mod(get(rest), weight))
  })
}

bottles(n) {
  if_else(n, () { print(n) }, () { say(0x6E6F206D6F7265) }) // "no more"
  say(0x20626F74746C65) // " bottle"
  if(ne(n, 1), () { out 115 })
  say(0x206F662062656572) // " of beer"
}

on_the_wall(n) {
  bottles(n)
  say(0x206F6E2074686520) // " on the "
  say(0x77616C6C) // "wall"
}

Main() {
  asked = read_number()
  for_down(choose(asked, asked, 99), 1, 1, (n) {
    on_the_wall(n)
    say(0x2C20) // ", "
    bottles(n)
    say(0x2E0A54616B65206F) // ".\nTake o"
    say(0x6E6520646F776E20) // "ne down "
    say(0x616E642070617373) // "and pass"
    say(0x2069742061726F75) // " it arou"
    say(0x6E642C20) // "nd, "
    on_the_wall(sub(n, 1))
    say(0x2E0A0A) // ".\n\n"
  })
}
