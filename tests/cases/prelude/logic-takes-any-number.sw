// output: "10 0001 0111"
// takes: 0
bit(n) { out if_else(n, () { return 49 }, () { return 48 }) }
Main() {
    bit(not(0)) bit(not(1e-9)) out 32
    bit(and(0, 0)) bit(and(0, 7)) bit(and(0.5, 0)) bit(and(0.5, 9e28)) out 32
    bit(or(0, 0)) bit(or(0, 7)) bit(or(0.5, 0)) bit(or(0.5, 9e28))
}
