// output: "ba"
// takes: 98
Main() { late = (c, d) { x = c sleep d out x } parallel { late(97, 98) late(98, 97) } }
