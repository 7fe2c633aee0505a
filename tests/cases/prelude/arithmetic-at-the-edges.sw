// output: "0.3 0 0 4 1.5 0 7 0 1 1 0 0.25 2.25 0 1 3 4 8 "
show(n) { print(n) out 32 }
Main() {
    show(add(0.1, 0.2)) show(sub(3, 7)) show(sub(7, 7)) show(div(1, 0.25)) show(mod(7.5, 2)) show(mod(6, 2))
    show(floor(7.999999999)) show(floor(0.5)) show(pow(0, 0)) show(pow(1, 1e20)) show(pow(0, 1e20))
    show(mul(0.5, 0.5)) show(pow(1.5, 2)) show(sqrt(0.99)) show(sqrt(1)) show(sqrt(15.9)) show(sqrt(16)) show(pow(2, 3.5))
}
