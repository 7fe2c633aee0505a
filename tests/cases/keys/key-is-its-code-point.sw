// input: "é😀"
// takes: 128745
Main() { sleep wait in sleep wait in }
