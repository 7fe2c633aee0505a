// The used file sees this one's names, and its own `add` hides the prelude's in both.
// output: "Hi, Ada 7"
use "parts/greeting.sw"

NAME = "Ada "

Main() {
  greet()
  print(add(1, 2))
}
