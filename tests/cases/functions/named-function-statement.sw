// output: "ab"
Main() { show(c) { out c } show(97) show(98) }
