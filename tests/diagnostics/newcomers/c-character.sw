Main() {
    out 'a';
    out '\n';
}
