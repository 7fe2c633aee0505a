// Writes its own text, all but these comments, which could not hold themselves. `text` has the code as numbers, nine
// characters to each in base 128. They are written twice: spelt out, and as the numbers that they are.
//
// output: "Main() {\n  text(spell)\n  text((n) {\n    spell(141867270060584)\n    print(n)\n    spell(5258)\n"
// output: "  })\n  spell(16010)\n}\n\nspell(n) {\n  rest = box(n)\n  for_down(8, 0, 1, (place) {\n"
// output: "    weight = pow(128, place)\n    if(ge(n, weight), () { out div(get(rest), weight) })\n"
// output: "    set(rest, mod(get(rest), weight))\n  })\n}\n\ntext(part) {\n  part(5603506471681146250)\n"
// output: "  part(2324371083908233712)\n  part(7339091993324698213)\n  part(8712390805012626826)\n"
// output: "  part(2323999275829786220)\n  part(2910118706427058487)\n  part(3486025269709182090)\n"
// output: "  part(2323999275028739956)\n  part(2944408928555372659)\n  part(8127787188267817656)\n"
// output: "  part(2960132725729824800)\n  part(8350121651769989936)\n  part(3558024402702612976)\n"
// output: "  part(7339091985827380618)\n  part(2324362286472896160)\n  part(7124660830131621920)\n"
// output: "  part(7412866705254119208)\n  part(4060137462709376544)\n  part(2945832505005723771)\n"
// output: "  part(738732184729908455)\n  part(7559434816800422824)\n  part(3559217416789242083)\n"
// output: "  part(7300943034555315430)\n  part(2940733213427383269)\n  part(7624492612850291753)\n"
// output: "  part(2375230436554584681)\n  part(8525770594960847603)\n  part(8381956502205395944)\n"
// output: "  part(8381906899972919328)\n  part(2371030453262580212)\n  part(3189031764108112628)\n"
// output: "  part(2946928241499902071)\n  part(7337383346368562464)\n  part(2376392450471279205)\n"
// output: "  part(8712393275578586272)\n  part(15754)\n}\n"

Main() {
  text(spell)
  text((n) {
    spell(141867270060584)
    print(n)
    spell(5258)
  })
  spell(16010)
}

spell(n) {
  rest = box(n)
  for_down(8, 0, 1, (place) {
    weight = pow(128, place)
    if(ge(n, weight), () { out div(get(rest), weight) })
    set(rest, mod(get(rest), weight))
  })
}

text(part) {
  part(5603506471681146250)
  part(2324371083908233712)
  part(7339091993324698213)
  part(8712390805012626826)
  part(2323999275829786220)
  part(2910118706427058487)
  part(3486025269709182090)
  part(2323999275028739956)
  part(2944408928555372659)
  part(8127787188267817656)
  part(2960132725729824800)
  part(8350121651769989936)
  part(3558024402702612976)
  part(7339091985827380618)
  part(2324362286472896160)
  part(7124660830131621920)
  part(7412866705254119208)
  part(4060137462709376544)
  part(2945832505005723771)
  part(738732184729908455)
  part(7559434816800422824)
  part(3559217416789242083)
  part(7300943034555315430)
  part(2940733213427383269)
  part(7624492612850291753)
  part(2375230436554584681)
  part(8525770594960847603)
  part(8381956502205395944)
  part(8381906899972919328)
  part(2371030453262580212)
  part(3189031764108112628)
  part(2946928241499902071)
  part(7337383346368562464)
  part(2376392450471279205)
  part(8712393275578586272)
  part(15754)
}
