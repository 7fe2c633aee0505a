// # Pairs and lists
// They hold values of any kind, and never change. A list's shape is fixed where it is written:
// `cons(1, cons(2, nil))` has two elements. For numbers that change, use an array.

/// A pair of `a` and `b`.
///
/// Clock: none.
pair(a, b) {
  return (pick) { return pick(a, b) }
}

/// The first value of the pair `p`.
///
/// Clock: none.
first(p) {
  return p((a, _b) { return a })
}

/// The second value of the pair `p`.
///
/// Clock: none.
second(p) {
  return p((_a, b) { return b })
}

/// The empty list. Write it without a call: `cons(1, nil)`.
///
/// Clock: none.
nil = (_visit) {}

/// The list of `head` and then the elements of the list `tail`.
///
/// Clock: none.
cons(head, tail) {
  return (visit) {
    visit(head)
    tail(visit)
  }
}

/// Calls `body(element)` for each element of `list`, in order, and gives 0.
///
/// Clock: none.
each(list, body) {
  list(body)
}

/// The number of elements in `list`.
///
/// Clock: 1 s for each.
length(list) {
  count = watch
  list((_element) { _advance(count, 1) })
  return time count
}

/// The element of `list` at `index`, counting from 0; a fraction is rounded up. If the list is too short, the
/// program stops with a fault at this call.
///
/// Clock: none.
nth(list, index) {
  var element_beyond_the_end_of_the_list
  passed = watch
  found = watch
  list((element) {
    forsplits (passed, index) {
      return split passed
    }
    forsplits (found, 1) {
      element_beyond_the_end_of_the_list = element
      return split found
    }
  })
  return element_beyond_the_end_of_the_list
}
