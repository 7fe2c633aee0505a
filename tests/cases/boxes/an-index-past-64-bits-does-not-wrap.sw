Main() {
    a = array(2)
    a(18446744073709551616) // error: unassigned
}
