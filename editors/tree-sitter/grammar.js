// The grammar of docs/language.md, section 2, with that of docs/extensions.md.
//
// Line ends mean nothing, so a `(` after a name may open arguments, parameters or the next statement. The parser tries
// each. Where several fit, a definition wins over a call, and a call over two statements.

const CALL = 1;
const DEFINITION = 2;
const ESCAPE = /\\([nrte0\\"']|u\{[0-9a-fA-F]{1,6}\})/;

/** @param {RuleOrLiteral} member */
const list = (member) => seq("(", optional(seq(member, repeat(seq(",", member)))), ")");

export default grammar({
  name: "stopwatch",
  word: ($) => $.identifier,
  extras: ($) => [/\p{White_Space}/u, $.comment],
  inline: ($) => [$._callee],
  conflicts: ($) => [
    [$._standing_expression, $.parameters],
    [$._standing_expression, $.call],
    [$._expression, $.call],
    [$._standing_expression, $.call, $.definition],
  ],

  rules: {
    program: ($) => seq(optional($.shebang), repeat(choice($._item, ";"))),
    _item: ($) =>
      choice(
        $.declaration,
        $.assignment,
        $.definition,
        $.use,
        alias($._assignment_of_use, $.assignment),
        alias($._definition_of_use, $.definition),
      ),
    use: ($) => seq("use", choice(field("path", $.text), "instant")),
    // `use` is no reserved word. Where it could start a line of its own, it needs these to be a name.
    _assignment_of_use: ($) => seq(field("name", alias("use", $.identifier)), "=", field("value", $._expression)),
    _definition_of_use: ($) =>
      prec.dynamic(DEFINITION, seq(field("name", alias("use", $.identifier)), field("value", $.function))),

    _statement: ($) =>
      choice(
        $.declaration,
        $.assignment,
        $.definition,
        $.do,
        $.parallel,
        $.repeat,
        $.forsplits,
        $.break,
        $.continue,
        $.return,
        $._standing_expression,
      ),
    declaration: ($) => seq("var", field("name", $.identifier), optional(seq("=", field("value", $._expression)))),
    assignment: ($) => seq(field("name", $.identifier), "=", field("value", $._expression)),
    definition: ($) => prec.dynamic(DEFINITION, seq(field("name", $.identifier), field("value", $.function))),
    do: ($) => seq("do", $.block),
    parallel: ($) => seq("parallel", $.block),
    repeat: ($) => seq("repeat", $.block),
    forsplits: ($) =>
      seq("forsplits", "(", field("watch", $._expression), ",", field("count", $._expression), ")", $.block),
    break: () => "break",
    continue: () => "continue",
    return: ($) => prec.right(seq("return", optional($._expression))),
    block: ($) => seq("{", repeat(choice($._statement, ";")), "}"),

    _expression: ($) => choice($._standing_expression, $.function),
    // A function that is not called is no statement.
    _standing_expression: ($) =>
      choice($.operation, $.wait_in, $.watch, $.number, $.character, $.text, $.identifier, $.group, $.call),
    _callee: ($) => choice($.identifier, $.text, $.function, $.group, $.call),
    operation: ($) =>
      seq(field("operator", choice("start", "stop", "split", "time", "sleep", "out")), field("operand", $._expression)),
    wait_in: () => seq("wait", "in"),
    watch: () => "watch",
    group: ($) => seq("(", $._expression, ")"),
    call: ($) => prec.dynamic(CALL, seq(field("callee", $._callee), $.arguments)),
    arguments: ($) => list($._expression),
    function: ($) => seq($.parameters, field("body", $.block)),
    parameters: ($) => list($.identifier),

    identifier: () => /[_\p{XID_Start}]\p{XID_Continue}*/u,
    number: () => token(choice(/0[xX][0-9a-fA-F]+/, /([0-9]+(\.[0-9]+)?|\.[0-9]+)([eE][+-]?[0-9]+)?/)),
    text: () => token(seq('"', repeat(choice(/[^"\\\r\n]/, ESCAPE)), '"')),
    character: () => token(seq("'", choice(/[^'\\\r\n]/, ESCAPE), "'")),
    comment: () => token(choice(/\/\/[^\r\n]*/, /\/\*[^*]*\*+([^*/][^*]*\*+)*\//)),
    shebang: () => /#![^\r\n]*/,
  },
});
