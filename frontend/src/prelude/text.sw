// # Text
// A character is its code point, and a text is a list of them, such as `"Hi"`. `slice` makes such a list of a line in an array.

/// Writes each number of `list` as a character, and gives 0: `write("Hi")`, or `write(cons(72, cons(105, nil)))`.
///
/// Clock: none, beyond what a slice takes.
write(list) {
  list((code) { out code })
}

/// Calls `body(key)` for each key of the input but `END`, and gives 0 at its end.
///
/// Clock: none.
each_key(body) {
  repeat {
    var key = wait in
    forsplits (watch, _is_end(key)) {
      return 0
    }
    body(key)
  }
}

/// Reads one line into the array `line`, from index 0 on, and gives its length. It takes the line's end too, which is
/// LF, CRLF or `END`, and keeps neither that nor a byte-order mark. A line that does not fit is a fault at this call.
/// `read_number` takes just one key after its number, so after a CRLF it leaves an empty line to be read.
///
/// Clock: 1 s for each character.
read_line(line) {
  count = watch
  _take_line(line, count)
  return time count
}

/// Reads each line of the input as `read_line` does, and calls `body(length)`. It gives 0 at the input's end.
///
/// Clock: 1 s for each character.
each_line(line, body) {
  repeat {
    var count = watch
    var is_last = _take_line(line, count)
    forsplits (watch, or(not(is_last), time count)) {
      body(time count)
      break
    }
    forsplits (watch, is_last) {
      return 0
    }
  }
}

// Advances `count` by the line's length, and tells whether the input has ended.
_take_line(line, count) {
  keep(character) {
    set(line(time count), character)
    _advance(count, 1)
  }
  // Only the next key tells whether a carriage return is part of the line.
  after_return = box(0)
  repeat {
    var key = wait in
    forsplits (watch, or(_between(key, 9, 10), _is_end(key))) {
      return _beyond(key, 10)
    }
    if(get(after_return), () { keep(13) })
    set(after_return, _between(key, 12, 13))
    unless(or(get(after_return), _is_byte_order_mark(key)), () { keep(key) })
  }
}

_is_byte_order_mark(key) {
  forsplits (watch, _beyond(key, 127)) {
    return _between(key, 65278, 65279)
  }
  return 0
}
