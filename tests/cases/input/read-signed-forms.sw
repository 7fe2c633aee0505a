// input: " -12 +3.5\n-.25 7,-0 \u22121 -"
// output: "-12 3.5 -0.25 7 0 -1 0 "
Main() {
    times(7, (i) {
        print_signed(read_signed())
        out 32
    })
}
