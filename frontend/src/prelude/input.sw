// # Input
// Reading takes steps by the digit on every engine.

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
