Main() {
    channel(0) // error: unassigned
}
