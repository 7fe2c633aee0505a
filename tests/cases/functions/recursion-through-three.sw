// error: recursion
a() { b() }
b() { c() }
c() { a() }
Main() {}
