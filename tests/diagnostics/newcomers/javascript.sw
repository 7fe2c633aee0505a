function greet(name) {
  let code = 72
  const twice = (x) => x
  out code
}

Main() { greet(1) }
