Main() {
    _advance(watch, 1) // error: unknown-name
}
