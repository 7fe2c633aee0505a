// output: "a\u0000\u0000bcd"
Main() {
    out if(2, () { return 97 }) out if(0, () { return 97 })
    out unless(2, () { return 98 }) out unless(0, () { return 98 })
    out if_else(0.1, () { return 99 }, () { return 100 }) out if_else(0, () { return 99 }, () { return 100 })
}
