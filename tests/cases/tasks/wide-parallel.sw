// output: "abcdefghijklmnopqrst"
// takes: 116
say(c) { sleep c out c }
Main() {
  parallel {
    say(110) say(97) say(116) say(104) say(99) say(113) say(101) say(107) say(115) say(98)
    say(109) say(103) say(112) say(100) say(106) say(114) say(102) say(108) say(111) say(105)
  }
}
