// output: "ab"
id(x) { return x }
Main() { out (((97))); out (id)((98)) }
