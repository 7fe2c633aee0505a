//! What to write in Stopwatch in place of the words of other languages.

/// The advice for a word that heads a block elsewhere.
pub(crate) fn control_flow(word: &str) -> Option<&'static str> {
    Some(match word {
        "if" => {
            "the prelude's `if` is a function: `if(c, () { ... })`, or `if_else(c, () { ... }, () { ... })`, \
             with a condition such as `lt(a, b)`"
        }
        "else" | "elif" => "choose with the prelude's `if_else(c, () { ... }, () { ... })`",
        "switch" | "case" | "match" => {
            "the prelude's `switch` is a function: `switch(n, (case) { case(1, () { ... }) }, () { ... })`"
        }
        "unless" => "the prelude's `unless` is a function: `unless(c, () { ... })`",
        "while" | "until" => {
            "the prelude's `while` is a function: `while(() { return lt(a, b) }, () { ... })`; \
             `repeat { ... }` loops until `break`"
        }
        "for" | "foreach" => "count with the prelude's `times(n, (i) { ... })` or `for(from, to, step, (i) { ... })`",
        "loop" | "forever" => "`repeat { ... }` loops until `break`",
        "try" | "catch" | "except" | "finally" => "a fault cannot be caught; remove this, and check the values first",
        "def" => "a function is written `name(a, b) { ... }`",
        "forsplit" | "forSplits" | "for_splits" | "Forsplits" => "did you mean `forsplits`?",
        _ => return None,
    })
}

/// Whether a word names a type elsewhere.
pub(crate) fn is_type(word: &str) -> bool {
    matches!(
        word,
        "int" | "long" | "short" | "unsigned" | "float" | "double" | "char" | "bool" | "void" | "string" | "String"
    )
}

/// The advice for a name that is unknown here, and well known elsewhere.
pub(crate) fn foreign_name(word: &str) -> Option<&'static str> {
    Some(match word {
        "true" | "True" | "false" | "False" => "truth is a number: write 1 for true and 0 for false",
        "null" | "nil" | "None" | "NULL" | "undefined" => {
            "every value is a number, a watch or a function; 0 often serves"
        }
        "let" | "const" | "auto" | "local" | "val" => "declare a variable with `var name = value`",
        "function" | "func" | "fn" | "lambda" => "a function has no keyword: write `name(a) { ... }` or `(a) { ... }`",
        "printf" | "puts" | "putchar" | "echo" | "cout" | "console" => {
            "the prelude's `write(\"Hi\\n\")` writes a text, and its `print(n)` and `println(n)` write a number"
        }
        "input" | "scanf" | "getchar" | "read" | "readline" | "cin" => {
            "`wait in` reads a character, and the prelude has `read_number()` and `read_line(array)`"
        }
        "exit" | "quit" => "a program ends when `Main` returns, and its result is the exit status",
        "delay" | "usleep" | "pause" => "`sleep n` waits for n seconds",
        "ms" | "sec" | "secs" | "seconds" | "minutes" => "a number takes no unit: time is always in seconds",
        "len" | "size" => "the prelude's `length(list)` counts the elements of a list",
        "rand" | "randint" | "srand" => "`draw = random(seed)` makes a generator, and `draw(n)` gives a number below n",
        "abs" => "no plain number is negative; the prelude has `distance(a, b)`, and `magnitude(s)` of a signed number",
        "round" | "ceil" | "trunc" => "the prelude has `floor(n)`; `floor(add(n, 0.5))` rounds to the nearest",
        "chr" | "ord" => "a character is its code point already: `'A'` is 65, and `out 65` writes an A",
        "range" => return control_flow("for"),
        "use" | "instant" => "a `use` line stands at top level, outside every function",
        "pass" => "remove it: a block may be empty",
        "reset" => "a watch cannot be reset; make a new one with `watch`",
        "async" | "await" | "spawn" | "thread" | "go" => "`parallel { ... }` runs each of its statements as a task",
        _ if is_type(word) => "a variable has no type: write `var name = value`",
        _ => return control_flow(word),
    })
}

/// The advice for a function of the prelude that calls its argument, where the user does not think of it as a function.
pub(crate) fn prelude_argument(function: &str) -> Option<&'static str> {
    Some(match function {
        "get" => "pass a box, which `b = box(0)` makes, or an array's element, as in `a(i)`",
        "set" => "pass a box, such as `b = box(0)` or an array's `a(i)`, and a number; a signed box takes `signed(n)`",
        "increase" | "decrease" => "pass a box, which `b = box(0)` makes, and a number",
        "slice" | "read_line" => "pass an array, which `a = array(100)` makes",
        "each_line" => "pass an array and a function, as in `each_line(array(100), (length) { ... })`",
        "send" | "receive" => "pass a channel, which `c = channel(1)` makes",
        "cons" => "the rest of a list is a list, and the last is `nil`: `cons(1, cons(2, nil))`",
        "switch" => "write `switch(n, (case) { case(1, () { ... }) }, () { ... })`",
        "simulate" => "write `simulate((step, now) { ... })`",
        "negate" | "magnitude" | "is_negative" | "signed_add" | "signed_sub" | "signed_mul" | "signed_div"
        | "signed_lt" | "signed_eq" | "signed_box" | "print_signed" => "pass a signed number, which `signed(n)` makes",
        "first" | "second" => "pass a pair, which `pair(a, b)` makes",
        "length" | "nth" | "write" => {
            "pass a text, a list such as `cons(1, cons(2, nil))`, or a part of an array: `slice(a, 0, n)`"
        }
        "each" => "pass a list and a function, as in `each(cons(1, nil), (element) { ... })`; an array needs `slice`",
        "while" => "pass two functions, as in `while(() { return lt(a, b) }, () { ... })`",
        _ => return None,
    })
}
