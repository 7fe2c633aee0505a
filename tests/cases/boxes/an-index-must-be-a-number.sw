Main() {
    a = array(2)
    a(a(0)) // error: type
}
