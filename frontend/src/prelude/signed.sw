// # Signed numbers
// A signed number is a value of its own, made of a sign and a magnitude: -2.5 is `negate(signed(2.5))`. Zero has no
// sign. Only these functions take one, so mixing it up with a plain number is `error[type]`, and never a wrong result.

/// The signed number for the plain number `n`.
///
/// Clock: none.
signed(n) {
  return _signed(0, _number(n))
}

/// `s` with the other sign.
///
/// Clock: none.
negate(s) {
  return _signed(not(is_negative(s)), magnitude(s))
}

/// `s` without its sign, as a plain number.
///
/// Clock: none.
magnitude(s) {
  return second(s)
}

/// Whether `s` is below 0.
///
/// Clock: none.
is_negative(s) {
  return first(s)
}

/// The sum of `a` and `b`.
///
/// Clock: up to three times the larger magnitude.
signed_add(a, b) {
  x = magnitude(a)
  y = magnitude(b)
  forsplits (watch, _signs_differ(a, b)) {
    return _signed(is_negative(choose(lt(x, y), b, a)), distance(x, y))
  }
  return _signed(is_negative(a), add(x, y))
}

/// `a` less `b`.
///
/// Clock: as `signed_add`.
signed_sub(a, b) {
  return signed_add(a, negate(b))
}

/// The product of `a` and `b`, rounded towards 0 where `mul` rounds.
///
/// Clock: as `mul`.
signed_mul(a, b) {
  return _signed(_signs_differ(a, b), mul(magnitude(a), magnitude(b)))
}

/// The whole part of `a` divided by `b`, rounded towards 0: -7 by 2 is -3. If `b` is 0, it is a fault as for `div`.
///
/// Clock: as `div`.
signed_div(a, b) {
  return _signed(_signs_differ(a, b), div(magnitude(a), magnitude(b)))
}

/// Whether `a` is less than `b`.
///
/// Clock: at most the smaller magnitude.
signed_lt(a, b) {
  forsplits (watch, _signs_differ(a, b)) {
    return is_negative(a)
  }
  forsplits (watch, is_negative(a)) {
    return lt(magnitude(b), magnitude(a))
  }
  return lt(magnitude(a), magnitude(b))
}

/// Whether `a` equals `b`.
///
/// Clock: twice the smaller magnitude.
signed_eq(a, b) {
  return and(not(_signs_differ(a, b)), eq(magnitude(a), magnitude(b)))
}

/// A new box that holds the signed number `s`, for `get` and `set`.
///
/// Clock: none.
signed_box(s) {
  return _signed_box_of(box(is_negative(s)), box(magnitude(s)))
}

/// A new array of `size` boxes for signed numbers, which hold 0.
///
/// Clock: none.
signed_array(size) {
  signs = array(size)
  magnitudes = array(size)
  return (index) { return _signed_box_of(signs(index), magnitudes(index)) }
}

/// Reads a number as `read_number` does, with a `-` or a `+` before it or none, and gives it as a signed number. It
/// takes its keys one by one, so only one task should read at a time.
///
/// Clock: the magnitude and 1 s.
read_signed() {
  points = watch
  ended = watch
  whole = watch
  fraction = watch
  take(key) {
    _append(_numeral_key(key, points, ended), whole, fraction)
  }
  lead = _significant_key(watch)
  has_minus = or(_between(lead, 44, 45), _between(lead, 8721, 8722))
  unless(or(has_minus, _between(lead, 42, 43)), () { take(lead) })
  forsplits (ended, 1) {
    take(wait in)
  }
  forsplits (fraction, 9) {
    _append_digit(fraction, 48, 1e-9)
    split fraction
  }
  _advance(whole, time fraction)
  return _signed(has_minus, time whole)
}

/// Writes `s` as `print` does, after a `-` if it is negative, and gives `s`.
///
/// Clock: as `print`, between the sign and the digits.
print_signed(s) {
  if(is_negative(s), () { out 45 })
  print(magnitude(s))
  return s
}

_signed(has_minus, n) {
  return pair(and(has_minus, n), n)
}

_signs_differ(a, b) {
  return choose(is_negative(a), not(is_negative(b)), is_negative(b))
}

_signed_box_of(sign, size) {
  return pair(() { return _signed(get(sign), get(size)) }, (new) {
    set(sign, is_negative(new))
    set(size, magnitude(new))
    return new
  })
}
