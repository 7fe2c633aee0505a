// # Comparisons and logic
// Each gives 1 for true and 0 for false. Any number but 0 counts as true.

/// Whether `a` equals `b`.
///
/// Clock: twice the smaller.
eq(a, b) {
  return not(ne(a, b))
}

/// Whether `a` differs from `b`.
///
/// Clock: twice the smaller.
ne(a, b) {
  return or(lt(a, b), lt(b, a))
}

/// Whether `a` is less than `b`.
///
/// Clock: the smaller.
lt(a, b) {
  parallel {
    do {
      sleep b
      return 0
    }
    do {
      sleep a
      return 1
    }
  }
}

/// Whether `a` is at most `b`.
///
/// Clock: the smaller.
le(a, b) {
  return not(lt(b, a))
}

/// Whether `a` is greater than `b`.
///
/// Clock: the smaller.
gt(a, b) {
  return lt(b, a)
}

/// Whether `a` is at least `b`.
///
/// Clock: the smaller.
ge(a, b) {
  return not(lt(a, b))
}

/// Whether `a` is 0.
///
/// Clock: none.
not(a) {
  forsplits (watch, a) {
    return 0
  }
  return 1
}

/// Whether `a` and `b` are both true. Like all arguments, both are evaluated first.
///
/// Clock: none.
and(a, b) {
  forsplits (watch, a) {
    return _truth(b)
  }
  return 0
}

/// Whether `a` or `b` is true. Like all arguments, both are evaluated first.
///
/// Clock: none.
or(a, b) {
  forsplits (watch, a) {
    return 1
  }
  return _truth(b)
}

_truth(n) {
  return not(not(n))
}
