// error: recursion
Main() { var next tie = (f) { next = f } tie(() { next() }) next() }
