Main() {
    a = 1;
    b = 2;
    while lt(a, b) {
        break;
    }
}
