// input: "ab"
// output: "ba"
early = wait in
Main() { out wait in out early }
