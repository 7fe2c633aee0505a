Main() {
    repeat {
        c = wait in;
        out c;
    }
}
