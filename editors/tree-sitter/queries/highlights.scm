; Of the patterns that match a node, the last wins.

(identifier) @variable
(parameters (identifier) @variable.parameter)
(call callee: (identifier) @function.call)
(definition name: (identifier) @function)
(assignment name: (identifier) @function value: (function))
(declaration name: (identifier) @function value: (function))

; Neovim knows the first name, and Helix the second.
(number) @number @constant.numeric
(text) @string
(character) @character @constant.character
[(comment) (shebang)] @comment

["var" "do" "parallel" "repeat" "forsplits" "return" (break) (continue)] @keyword
(use ["use" "instant"] @keyword)
["start" "stop" "split" "time" "sleep" "out" "wait" "in" (watch)] @keyword.operator
"=" @operator
["(" ")" "{" "}"] @punctuation.bracket
["," ";"] @punctuation.delimiter
