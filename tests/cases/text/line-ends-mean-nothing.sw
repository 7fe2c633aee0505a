// output: "ab"
Main
(
)
{ out
97 out
98 }
