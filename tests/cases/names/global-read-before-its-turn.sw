a = b // error: unassigned
b = 1
Main() {}
