use "parts/missing.sw" // error: syntax

Main() {
  helper()
}
