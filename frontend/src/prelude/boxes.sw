// # Boxes and arrays
// A box is a number that can change, and an array is a row of boxes. Using one takes no time, so tasks that share a box
// never see it half written. `set(b, add(get(b), 1))` is still two steps with a wait between them, in which another
// task's `set` can come and be lost.

/// A new box that holds the number `value`. Read it with `get`, and change it with `set`.
///
/// Clock: none.
box(value) {
  return _box_of(_new_variable(_number(value)))
}

/// A new array of `size` boxes that hold 0. It is a function from an index to a box: `set(a(0), get(a(1)))`. Indexes
/// count from 0, and a fraction in a size or an index is rounded up. An index beyond the end is a fault at that call.
///
/// Clock: none, and none to choose a box.
array(size) {
  table = _new_table(_number(size))
  return (index) { return _box_of(_element(table, _number(index))) }
}

/// Adds `n` to the number in the box or cell `b`, and gives the new number. It is a `get` and a later `set`, so of two
/// tasks that do it at once, one's change can be lost.
///
/// Clock: as `add`.
increase(b, n) {
  return set(b, add(get(b), n))
}

/// Takes `n` from the number in the box or cell `b`, down to 0 at most, and gives the new number. Tasks share it no
/// better than `increase`.
///
/// Clock: as `sub`.
decrease(b, n) {
  return set(b, sub(get(b), n))
}

/// The list of the numbers in the array `a` from the index `from` up to `to`, but without that. It reads the array
/// whenever it is used: `write(slice(line, 0, 5))`, or `each(slice(a, 0, n), println)`.
///
/// Clock: none to make it; `from` and `to` to begin each use, and 1 s after each element.
slice(a, from, to) {
  return (visit) {
    index = watch
    _advance(index, from)
    forsplits (index, sub(to, from)) {
      visit(get(a(time index)))
      _advance(index, 1)
      split index
    }
  }
}

// Gives `n` back, or faults if it is no number.
_number(n) {
  forsplits (watch, n) {
    break
  }
  return n
}

// A pair like the one that a cell is, so that `get` and `set` serve both.
_box_of(variable) {
  return (pick) {
    return pick(() { return _read(variable) }, (new) { return _write(variable, _number(new)) })
  }
}

// A variable is a log, which keeps every value that it is given and reads as the last. This one has room for more
// than 2^64. Its parts grow, so that a variable which is seldom written is cheap to make.
_new_variable(value) {
  short = _sixteen_times_as_long(_log_of_one)
  medium = _65536_times_as_long(_log_of_one)
  long = _65536_times_as_long(_65536_times_as_long(_65536_times_as_long(medium)))
  return _joined(_log_of_one, _joined(short, _joined(medium, long)))(value)
}

_read(variable) {
  return variable(0, 0)
}

_write(variable, value) {
  variable(1, value)
  return value
}

// `log(0, 0)` gives the last value. `log(1, new)` adds one, and tells whether there was room.
_log_of_one(value) {
  return (adding, _new) {
    forsplits (watch, adding) {
      return 0
    }
    return value
  }
}

// From two makers of logs, a maker of logs that go on in the second sort when the first is full.
_joined(new_early, new_late) {
  return (value) {
    early = new_early(value)
    var late
    moved = watch
    return (adding, new) {
      forsplits (moved, 1) {
        answer = early(adding, new)
        forsplits (watch, or(answer, not(adding))) {
          return answer
        }
        late = new_late(new)
        split moved
        return 1
      }
      return late(adding, new)
    }
  }
}

_twice_as_long(new_log) {
  return _joined(new_log, new_log)
}

_sixteen_times_as_long(new_log) {
  return _four_times(_twice_as_long, new_log)
}

_65536_times_as_long(new_log) {
  return _four_times(_sixteen_times_as_long, new_log)
}

_four_times(f, x) {
  return f(f(f(f(x))))
}

// A table is a list of variables, built as a tree with room for 2^32 of them. Memory runs out before the room does.
_new_table(size) {
  made = watch
  new_single() {
    forsplits (made, size) {
      split made
      variable = _new_variable(0)
      return (visit) { visit(variable) }
    }
    return nil
  }
  doubled(new_half) {
    return () {
      forsplits (made, size) {
        early = new_half()
        late = new_half()
        return (visit) {
          early(visit)
          late(visit)
        }
      }
      return nil
    }
  }
  doubled_4_times(new_part) {
    return _four_times(doubled, new_part)
  }
  tree = _four_times(doubled_4_times, _four_times(doubled_4_times, new_single))()
  return (visit) { tree(visit) }
}

_element(table, index) {
  var index_beyond_the_end_of_the_array
  passed = watch
  found = watch
  table((variable) {
    forsplits (passed, index) {
      return split passed
    }
    forsplits (found, 1) {
      index_beyond_the_end_of_the_array = variable
      return split found
    }
  })
  return index_beyond_the_end_of_the_array
}
