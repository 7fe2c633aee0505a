Main() {
    x = wait in;
    if (x == 65) {
        return 1;
    } else if (x < 65) {
        return 2;
    } else {
        return -1;
    }
}
