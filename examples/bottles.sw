// Sings "99 Bottles of Beer", or from the number in the input if there is one.
//
// input: "2"
// output: "2 bottles of beer on the wall, 2 bottles of beer.\n"
// output: "Take one down and pass it around, 1 bottle of beer on the wall.\n\n"
// output: "1 bottle of beer on the wall, 1 bottle of beer.\n"
// output: "Take one down and pass it around, no more bottles of beer on the wall.\n\n"

bottles(n) {
  if_else(n, () { print(n) }, () { write("no more") })
  write(choose(eq(n, 1), " bottle of beer", " bottles of beer"))
}

Main() {
  asked = read_number()
  for_down(choose(asked, asked, 99), 1, 1, (n) {
    bottles(n)
    write(" on the wall, ")
    bottles(n)
    write(".\nTake one down and pass it around, ")
    bottles(sub(n, 1))
    write(" on the wall.\n\n")
  })
}
