Main() {
    x = wait in;
    if (x) {
        out x;
    }
}
