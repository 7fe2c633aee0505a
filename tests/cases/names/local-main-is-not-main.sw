// error: no-main
f() { Main() {} }
