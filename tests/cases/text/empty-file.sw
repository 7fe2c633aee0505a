// error: no-main
