Main() {
    receive(channel(1)) // error: deadlock
}
