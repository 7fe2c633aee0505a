// # Arithmetic
// Every engine does each of these in constant or logarithmic time. A result of 10^29 or more is `error[overflow]`.

/// The sum of `a` and `b`.
///
/// Clock: the sum.
add(a, b) {
  sum = watch
  _advance(sum, a)
  _advance(sum, b)
  return time sum
}

/// `a` less `b`, or 0 if `b` is the larger.
///
/// Clock: `a`.
sub(a, b) {
  difference = watch
  parallel {
    do {
      sleep b
      start difference
    }
    do {
      sleep a
      return time difference
    }
  }
}

/// The smaller of `a` and `b`.
///
/// Clock: the smaller.
min(a, b) {
  forsplits (watch, lt(b, a)) {
    return b
  }
  return a
}

/// The larger of `a` and `b`.
///
/// Clock: the smaller.
max(a, b) {
  forsplits (watch, lt(a, b)) {
    return b
  }
  return a
}

/// How far apart `a` and `b` are.
///
/// Clock: their sum.
distance(a, b) {
  forsplits (watch, lt(a, b)) {
    return sub(b, a)
  }
  return sub(a, b)
}

/// The product of `a` and `b`. It is exact when either is whole; otherwise it is rounded down to nine decimal places.
///
/// Clock: the product, and a few times the factors; up to 30,000 s more if neither is whole.
/// Steps: the smaller factor if that is whole, otherwise the larger.
mul(a, b) {
  smaller = min(a, b)
  larger = max(a, b)
  forsplits (watch, _fraction(smaller)) {
    return _mixed_product(smaller, larger)
  }
  return _multiple(larger, smaller)
}

/// How many whole times `b` fits into `a`: `div(7, 2)` is 3, and `div(1, 0.25)` is 4.
/// If `b` is 0, the program stops with a fault at this call.
///
/// Clock: `a` and twice `b`; up to four times the quotient if `b` is below 1. Steps: the quotient.
div(a, b) {
  forsplits (watch, lt(_divisor(b), 1)) {
    return _quotient_by_fraction(a, b)
  }
  return _portion(a, b, 1)
}

/// What is left of `a` when `b` is taken from it as often as it fits: `mod(7.5, 2)` is 1.5.
/// If `b` is 0, the program stops with a fault at this call.
///
/// Clock: `a` and twice `b`. Steps: the quotient.
mod(a, b) {
  return _remainder(a, _divisor(b), watch)
}

/// The whole part of `n`.
///
/// Clock: `n` and 2 s. Steps: `n`.
floor(n) {
  return _portion(n, 1, 1)
}

/// `a` to the power of the whole part of `n`; `pow(0, 0)` is 1. It is exact if the result has at most nine decimal
/// places. Otherwise each product on the way is rounded down, as by `mul`.
///
/// Clock: the result, and a few times `a` and `n`; some tens of times that, and what `mul` takes, if `a` is not whole.
/// Steps: `a` times `n`; the result if `a` is not whole.
pow(a, n) {
  forsplits (watch, lt(n, 1)) {
    return 1
  }
  forsplits (watch, _fraction(a)) {
    return _power_by_squaring(a, floor(n))
  }
  forsplits (watch, lt(a, 2)) {
    return a
  }
  power = watch
  _advance(power, 1)
  copies = sub(a, 1)
  forsplits (power, floor(n)) {
    _advance_times(power, time power, copies)
    split power
  }
  return time power
}

/// The whole part of the square root of `n`.
///
/// Clock: up to about ten times `n`. Steps: about ten times the root.
sqrt(n) {
  forsplits (watch, lt(n, 1)) {
    return 0
  }
  // Newton's method descends from above. A watch cannot go back, so it holds the way that the guess has come.
  bound = _root_bound(n)
  descent = watch
  repeat {
    var guess = sub(bound, time descent)
    var gain = sub(guess, _portion(add(guess, _portion(n, guess, 1)), 2, 1))
    forsplits (watch, not(gain)) {
      return guess
    }
    _advance(descent, gain)
  }
}

_advance(w, amount) {
  start w
  sleep amount
  stop w
}

_advance_times(w, amount, count) {
  turns = watch
  forsplits (turns, count) {
    _advance(w, amount)
    split turns
  }
}

// Gives `w` at least `count` splits.
_raise(w, count) {
  forsplits (w, count) {
    split w
  }
}

_multiple(amount, count) {
  total = watch
  _advance_times(total, amount, count)
  return time total
}

// Gives `n` back, or faults if it is 0. The variable's name chooses the fault's message.
_divisor(n) {
  var result_of_division_by_zero
  forsplits (watch, n) {
    result_of_division_by_zero = n
    break
  }
  return result_of_division_by_zero
}

// `gain` for each whole `unit` in `n`. The gain is measured out within the unit, so it must not be the larger.
_portion(n, unit, gain) {
  idle = sub(unit, gain)
  total = watch
  parallel {
    do {
      sleep unit
      forsplits (total, 1) {
        _advance(total, gain)
        sleep idle
      }
    }
    do {
      sleep n
      split total
    }
  }
  return time total
}

// Doubling both sides keeps the quotient, and makes room in the divisor for a whole second.
_quotient_by_fraction(a, b) {
  dividend = watch
  divisor = watch
  _advance(dividend, a)
  _advance(divisor, b)
  repeat {
    _advance(dividend, time dividend)
    _advance(divisor, time divisor)
    forsplits (watch, ge(time divisor, 1)) {
      return _portion(time dividend, time divisor, 1)
    }
  }
}

// Steps by `unit` to the first multiple beyond `n`, and splits `strides` at each step.
_remainder(n, unit, strides) {
  overshoot = watch
  parallel {
    forsplits (overshoot, 1) {
      sleep unit
      split strides
    }
    do {
      sleep n
      start overshoot
      split overshoot
    }
  }
  return sub(unit, time overshoot)
}

_fraction(n) {
  return _remainder(n, 1, watch)
}

// The product when `a` is not whole: of its four parts, only fraction times fraction can need rounding.
_mixed_product(a, b) {
  a_fraction = _fraction(a)
  b_fraction = _fraction(b)
  product = watch
  _advance_times(product, b, sub(a, a_fraction))
  _advance_times(product, a_fraction, sub(b, b_fraction))
  forsplits (watch, b_fraction) {
    _advance(product, _fraction_product(a_fraction, b_fraction))
    break
  }
  return time product
}

// Long multiplication in base 1,000, so that no loop has a billion turns.
_fraction_product(a, b) {
  high = _multiple(a, 1000)
  middle = _multiple(_fraction(high), 1000)
  low = _multiple(_fraction(middle), 1000)
  column(carry, digits) {
    return _thousandth(add(carry, _multiple(b, floor(digits))))
  }
  return column(column(column(0, low), middle), high)
}

_thousandth(n) {
  fraction = _fraction(n)
  tail = _remainder(fraction, 1e-3, watch)
  return add(_portion(n, 1, 1e-3), add(_portion(fraction, 1e-3, 1e-6), _portion(tail, 1e-6, 1e-9)))
}

// A base near 1 can take a huge exponent without overflowing, so this goes by the exponent's bits.
_power_by_squaring(a, n) {
  power = cell(1)
  square = cell(a)
  weight = watch
  _advance(weight, 1)
  repeat {
    var bits = _portion(n, time weight, 1)
    var factor = get(square)
    forsplits (watch, mod(bits, 2)) {
      set(power, mul(get(power), factor))
      break
    }
    forsplits (watch, lt(bits, 2)) {
      return get(power)
    }
    set(square, mul(factor, factor))
    _advance(weight, time weight)
  }
}

// The least power of two whose square is more than `n`.
_root_bound(n) {
  root = watch
  square = watch
  _advance(root, 1)
  _advance(square, 1)
  repeat {
    forsplits (watch, lt(n, time square)) {
      return time root
    }
    _advance(root, time root)
    _advance_times(square, time square, 3)
  }
}
