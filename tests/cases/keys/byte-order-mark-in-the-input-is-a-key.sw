// input: "\ufeff"
// takes: 65279
Main() { sleep wait in }
