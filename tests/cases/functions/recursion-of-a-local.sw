// error: recursion
Main() { var again = () { again() } }
