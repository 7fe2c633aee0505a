// output: "\u0001\u0001\u0001\u0001"
Main() { out and(0.5, 7) out or(0, 7) out or(7, 0) out ne(1, 2) }
