// error: type
Main = 5
