Main() {
    for(1, 2, 0, (i) { out 97 }) // error: unassigned
}
