// # Choices and loops
// Bodies are functions, as in `if(c, () { out 33 })`. A `return` in one leaves that body only. The time that a body
// takes comes on top of what is stated. The loops give 0.

/// Calls `then()` and gives its value if `c` is true. Otherwise gives 0.
///
/// Clock: none.
if(c, then) {
  forsplits (watch, c) {
    return then()
  }
  return 0
}

/// Calls `then()` and gives its value if `c` is 0. Otherwise gives 0.
///
/// Clock: none.
unless(c, then) {
  forsplits (watch, c) {
    return 0
  }
  return then()
}

/// Calls `then()` if `c` is true and `otherwise()` if not, and gives that value.
///
/// Clock: none.
if_else(c, then, otherwise) {
  forsplits (watch, c) {
    return then()
  }
  return otherwise()
}

/// `a` if `c` is true, and `b` if not. Both are values of any kind, and both are evaluated first.
///
/// Clock: none.
choose(c, a, b) {
  forsplits (watch, c) {
    return a
  }
  return b
}

/// Chooses among several bodies by the number `value`. It calls `cases(case)`, in which `case(label, body)` calls
/// `body()` if `label` is the first to equal `value`. It gives that body's value, or else that of `otherwise()`:
///
/// ```text
/// switch(key, (case) {
///   case(43, () { increase(total, 1) })
///   case(45, () { decrease(total, 1) })
/// }, () { out key })
/// ```
///
/// With a `value` of 1, the labels can be conditions such as `lt(a, b)`.
///
/// Clock: as `eq`, for each label up to the one that is chosen.
switch(value, cases, otherwise) {
  var result
  chosen = watch
  cases((label, body) {
    forsplits (chosen, 1) {
      forsplits (chosen, eq(value, label)) {
        split chosen
        result = body()
      }
      break
    }
  })
  forsplits (chosen, 1) {
    return otherwise()
  }
  return result
}

/// Calls `body()` for as long as `test()` is true.
///
/// Clock: none.
while(test, body) {
  repeat {
    forsplits (watch, not(test())) {
      return 0
    }
    body()
  }
}

/// Calls `body(i)` for each whole `i` below `n`, from 0 up.
///
/// Clock: 1 s after each call.
times(n, body) {
  index = watch
  forsplits (index, n) {
    body(time index)
    _advance(index, 1)
    split index
  }
}

/// Calls `body(i)` for `i` = `from`, `from` + `step` and so on, up to and including `to`. It never counts down: if
/// `from` is the larger there is no call. Otherwise a `step` of 0 is a fault, as a division by 0 is.
///
/// Clock: a few times `to` and the number of calls at first, then `step` after each call.
for(from, to, step, body) {
  forsplits (watch, lt(to, from)) {
    return 0
  }
  index = watch
  _advance(index, from)
  forsplits (index, add(div(sub(to, from), step), 1)) {
    body(time index)
    _advance(index, step)
    split index
  }
}

/// Calls `body(i)` for `i` = `from`, `from` - `step` and so on, down to and including `to`. If `to` is the larger there
/// is no call. Otherwise a `step` of 0 is a fault, as a division by 0 is.
///
/// Clock: a few times `from` and the number of calls at first, then `from` and `step` for each call.
for_down(from, to, step, body) {
  forsplits (watch, lt(from, to)) {
    return 0
  }
  for(0, sub(from, to), step, (gone) { body(sub(from, gone)) })
}
