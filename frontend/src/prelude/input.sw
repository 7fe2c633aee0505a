// # Input
// After `END` no key comes, so a program that reads on ends there, with status 0 and a note on standard error.

/// The key that ends the input.
END = 1114112

/// Reads a decimal such as `12`, `0.25` or `.5`. It skips spaces, line ends, other control characters and a
/// byte-order mark before the number, and takes the key after it too, even if that is `END`. Decimal places beyond
/// nine are dropped. If there is no digit, it gives 0. Keys that have already arrived are taken at one moment, up to
/// 64 of them, so tasks that read from a file or a pipe each get a whole number.
///
/// Clock: the number and 1 s, once its keys have come.
read_number() {
  begun = watch
  points = watch
  ended = watch
  more() {
    forsplits (ended, 1) {
      return 1
    }
    return 0
  }
  take_one() {
    key = _numeral_key(_significant_key(begun), points, ended)
    return (visit) { visit(key) }
  }
  take_eight = _twice(_twice(_twice(take_one, more), more), more)
  take_all = _twice(_twice(_twice(take_eight, more), more), more)

  whole = watch
  fraction = watch
  while(more, () {
    take_all()((character) { _append(character, whole, fraction) })
  })
  forsplits (fraction, 9) {
    _append_digit(fraction, 48, 1e-9)
    split fraction
  }
  _advance(whole, time fraction)
  return time whole
}

/// Calls `body(n)` for each number `n` of the input, and gives 0 at its end. Numbers are decimals such as `12`, `+0.25`
/// or `.5`, with white space, commas or semicolons between them, so `1,5` is two numbers. Anything else, such as `-5`,
/// `1e3`, a word or a tenth decimal place, stops the program with a fault at this call.
///
/// Clock: each number, while its digits are read.
each_number(body) {
  repeat {
    var found = watch
    var ended = watch
    var n = _take_word(found, ended)
    if(_has_split(found), () { body(n) })
    forsplits (watch, _has_split(ended)) {
      return 0
    }
  }
}

_has_split(w) {
  forsplits (w, 1) {
    return 0
  }
  return 1
}

// Takes the keys up to the next separator, and gives their number. It splits `found` unless there were none, and
// `ended` if the separator was `END`.
_take_word(found, ended) {
  value = watch
  begun = watch
  digits = watch
  points = watch
  decimals = watch
  take(key) {
    forsplits (watch, _between(key, 47, 57)) {
      split digits
      forsplits (points, 1) {
        _append_digit(value, key, 1)
        return 1
      }
      _append_decimal(value, decimals, key)
      return 1
    }
    forsplits (watch, _is_separator(key)) {
      return 0
    }
    forsplits (points, _between(key, 45, 46)) {
      split points
      return 1
    }
    forsplits (begun, _between(key, 42, 43)) {
      return 1
    }
    return _refuse_key(key)
  }
  repeat {
    var next = wait in
    forsplits (watch, not(take(next))) {
      _raise(ended, _is_end(next))
      forsplits (begun, 1) {
        return 0
      }
      forsplits (digits, 1) {
        var input_has_a_sign_or_a_point_without_digits
        return input_has_a_sign_or_a_point_without_digits
      }
      _finish_decimals(value, decimals)
      split found
      return time value
    }
    split begun
  }
}

// `decimals` counts the places in steps of 1e-9, and `value` runs along with it.
_append_decimal(value, decimals, key) {
  forsplits (decimals, 9) {
    split decimals
    start value
    _append_digit(decimals, key, 1e-9)
    return stop value
  }
  forsplits (watch, _beyond(key, 48)) {
    var input_has_more_than_nine_decimal_places
    return input_has_more_than_nine_decimal_places
  }
}

_finish_decimals(value, decimals) {
  forsplits (decimals, 1) {
    return 0
  }
  forsplits (decimals, 9) {
    _append_decimal(value, decimals, 48)
  }
}

_refuse_key(key) {
  var input_has_a_negative_number
  var input_has_an_exponent_or_a_word
  var input_has_a_misplaced_sign_or_point
  var input_is_not_utf8_text
  var input_has_a_character_that_is_no_part_of_a_number
  forsplits (watch, or(_between(key, 44, 45), _between(key, 8721, 8722))) {
    return input_has_a_negative_number
  }
  forsplits (watch, or(_between(key, 64, 90), _between(key, 96, 122))) {
    return input_has_an_exponent_or_a_word
  }
  forsplits (watch, or(_between(key, 42, 43), _between(key, 45, 46))) {
    return input_has_a_misplaced_sign_or_point
  }
  forsplits (watch, or(not(key), _between(key, 65532, 65533))) {
    return input_is_not_utf8_text
  }
  return input_has_a_character_that_is_no_part_of_a_number
}

// Unicode's white space, the comma, the semicolon, the byte-order mark and `END`.
_is_separator(key) {
  forsplits (watch, not(_beyond(key, 127))) {
    blank = or(_between(key, 8, 13), _between(key, 31, 32))
    return or(blank, or(_between(key, 43, 44), _between(key, 58, 59)))
  }
  latin = or(_between(key, 132, 133), _between(key, 159, 160))
  typographic = or(
    _between(key, 8191, 8202), or(_between(key, 8238, 8239), _between(key, 8286, 8287))
  )
  other = or(_between(key, 5759, 5760), or(_between(key, 8231, 8233), _between(key, 12287, 12288)))
  return or(or(latin, typographic), or(other, or(_between(key, 65278, 65279), _is_end(key))))
}

// The first test spares the second's million steps.
_is_end(key) {
  forsplits (watch, _beyond(key, 127)) {
    return _beyond(key, 1114111)
  }
  return 0
}

// Whether `key` is above `after` and at most `last`.
_between(key, after, last) {
  return and(_beyond(key, after), not(_beyond(key, last)))
}

// `gt` for a small whole `code`, in no time.
_beyond(key, code) {
  probe = watch
  _raise(probe, code)
  forsplits (probe, key) {
    return 1
  }
  return 0
}

// The no-break space and the byte-order mark count too, since editors put them into files unseen.
_is_blank(key) {
  forsplits (watch, _beyond(key, 159)) {
    return or(not(_beyond(key, 160)), and(_beyond(key, 65278), not(_beyond(key, 65279))))
  }
  return not(_beyond(key, 32))
}

// The next key, where white space counts only once the number has begun.
_significant_key(begun) {
  forsplits (begun, 1) {
    var key = wait in
    forsplits (watch, not(_is_blank(key))) {
      split begun
      return key
    }
  }
  return wait in
}

// Gives `key` back if it is a digit or the first point. Any other key ends the number, and gives 0.
_numeral_key(key, points, ended) {
  forsplits (watch, and(_beyond(key, 47), not(_beyond(key, 57)))) {
    return key
  }
  forsplits (points, and(_beyond(key, 45), not(_beyond(key, 46)))) {
    split points
    return key
  }
  split ended
  return 0
}

// `take` takes some keys and gives a function that visits them. This makes one that takes up to twice as many.
_twice(take, more) {
  return () {
    early = take()
    forsplits (watch, more()) {
      late = take()
      return (visit) {
        early(visit)
        late(visit)
      }
    }
    return early
  }
}

// `whole` is split at the point, and `fraction` at each decimal place.
_append(key, whole, fraction) {
  forsplits (watch, not(_beyond(key, 47))) {
    return split whole
  }
  forsplits (whole, 1) {
    return _append_digit(whole, key, 1)
  }
  forsplits (fraction, 9) {
    split fraction
    return _append_digit(fraction, key, 1e-9)
  }
}

_append_digit(w, key, unit) {
  _advance_times(w, time w, 9)
  code = watch
  _raise(code, 48)
  forsplits (code, key) {
    _advance(w, unit)
    split code
  }
}
