Main() {
    box(1)
    box(nil) // error: type
}
