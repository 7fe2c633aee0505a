// output: "\u0001\u0000\u0000\u0001\u0002"
// takes: 14
Main() { out lt(2, 9e28) out gt(2, 9e28) out eq(9e28, 2) out ge(9e28, 2) out min(max(1, 2), 9e28) sleep 1 }
