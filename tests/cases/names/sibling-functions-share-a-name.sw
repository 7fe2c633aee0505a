// output: "ab"
Main() { f = (c) { x = c out x } g = (c) { x = c out x } f(97) g(98) }
