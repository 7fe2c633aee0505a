f() {}
f() {} // error: assigned-twice
Main() {}
