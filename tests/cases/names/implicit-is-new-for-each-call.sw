// output: "ab"
echo(c) { x = c out x }
Main() { echo(97) echo(98) }
