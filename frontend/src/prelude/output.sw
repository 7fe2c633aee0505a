// # Output

/// Writes `n` as an exact decimal, such as `12`, `0.3` or `0.000000001`, and gives `n`. All its characters go out at
/// one moment, so numbers from several tasks never mix.
///
/// Clock: two to five times `n`, and up to 3 s, all before anything is written.
print(n) {
  // A watch holds each digit: it has one split more than the digit, and reads what is left for the lower places.
  // Only splits can be told apart in no time, and the writing must take none.
  width = watch
  whole = _measure(_number(n), width)
  forsplits (width, 10) {
    _low_digits(whole, width, 10)()
    return n
  }
  next = _whole_digits(width, 30)
  // The thirtieth place is always blank.
  high = _ten_digits(whole, next, 0, 1e28, 1e27, 1e26, 1e25, 1e24, 1e23, 1e22, 1e21, 1e20)
  middle = _ten_digits(
    first(high), next, 1e19, 1e18, 1e17, 1e16, 1e15, 1e14, 1e13, 1e12, 1e11, 1e10
  )
  write_low = _low_digits(first(middle), width, 30)
  second(high)()
  second(middle)()
  write_low()
  return n
}

/// Writes `n` as `print` does, with a line end, and gives `n`.
///
/// Clock: as `print`.
println(n) {
  print(n)
  out 10
  return n
}

// Gives a watch that reads `n`, and splits `width` once for each whole digit but the first.
_measure(n, width) {
  power = watch
  copy = watch
  parallel {
    do {
      _advance(power, 1)
      repeat {
        _advance_times(power, time power, 9)
        split width
      }
    }
    do {
      _advance(copy, n)
      return copy
    }
  }
}

_digit(above, place) {
  digit = watch
  _advance(digit, _remainder(time above, place, digit))
  return digit
}

// Takes the digits of a field of `places` places, and passes over the leading blanks at no cost.
_whole_digits(width, places) {
  return (above, place) {
    split width
    forsplits (width, places) {
      return above
    }
    return _digit(above, place)
  }
}

_decimal_digit(above, place) {
  forsplits (watch, time above) {
    return _digit(above, place)
  }
  return watch
}

// Gives the last digit, paired with a function that writes all ten. A loop could not do this: it can hand what is
// left to its next turn only as a difference, and working that out would cost the whole number each time.
_ten_digits(above, next, p9, p8, p7, p6, p5, p4, p3, p2, p1, p0) {
  d9 = next(above, p9)
  d8 = next(d9, p8)
  d7 = next(d8, p7)
  d6 = next(d7, p6)
  d5 = next(d6, p5)
  d4 = next(d5, p4)
  d3 = next(d4, p3)
  d2 = next(d3, p2)
  d1 = next(d2, p1)
  d0 = next(d1, p0)
  return pair(d0, () {
    _write_five(d9, d8, d7, d6, d5)
    _write_five(d4, d3, d2, d1, d0)
  })
}

// Gives a function that writes the last ten whole places and the decimals.
_low_digits(above, width, places) {
  units = _ten_digits(
    above, _whole_digits(width, places), 1e9, 1e8, 1e7, 1e6, 1e5, 1e4, 1e3, 100, 10, 1
  )
  forsplits (watch, time first(units)) {
    decimals = _ten_digits(
      first(units), _decimal_digit, 0.1, 0.01, 1e-3, 1e-4, 1e-5, 1e-6, 1e-7, 1e-8, 1e-9, 0
    )
    return () {
      second(units)()
      out 46
      second(decimals)()
    }
  }
  return second(units)
}

_write_five(a, b, c, d, e) {
  _write_digit(a)
  _write_digit(b)
  _write_digit(c)
  _write_digit(d)
  _write_digit(e)
}

// A watch with no splits is a blank.
_write_digit(digit) {
  forsplits (digit, 1) {
    return 0
  }
  forsplits (digit, 2) {
    return out 48
  }
  forsplits (digit, 3) {
    return out 49
  }
  forsplits (digit, 4) {
    return out 50
  }
  forsplits (digit, 5) {
    return out 51
  }
  forsplits (digit, 6) {
    return out 52
  }
  forsplits (digit, 7) {
    return out 53
  }
  forsplits (digit, 8) {
    return out 54
  }
  forsplits (digit, 9) {
    return out 55
  }
  forsplits (digit, 10) {
    return out 56
  }
  out 57
}
