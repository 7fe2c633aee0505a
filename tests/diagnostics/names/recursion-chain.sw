first() { second() }

second() {
  out 65
  out 66
  out 67
  third()
}

third() { first() }

Main() { first() }
