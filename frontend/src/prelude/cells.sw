// # Cells
// A cell is a number that can change, as a box is, but it is made of watches and takes time to use. Tasks may share one:
//
// - `get` gives the value that the cell held when it was called. That is always one that was put there, never one that
//   is half written.
// - Of several `set`s at once, the one that ends last decides. A `set` that another one interrupts starts again.
// - A `set` that is cancelled leaves either the old value or the new one.
// - `set(c, add(get(c), 1))` is two steps, so another task's `set` can come between them and be lost.
//
// Watches only go forward, so a cell keeps the sums of its rises and of its falls, and its *mileage*, the sum of the
// rises, is what it costs to use. A cancelled `set` can add the time until the next `set` to the mileage.

/// A new cell that holds `value`.
///
/// Clock: `value` and 1 s.
cell(value) {
  // There are two copies, each the difference of two watches. A writer prepares the one that is not in use, then
  // switches sides. The right one is in use while `side` has fewer splits than seconds.
  left_rises = watch
  left_falls = watch
  right_rises = watch
  right_falls = watch
  side = watch
  // A lock would stay shut for ever if its holder were cancelled, so a new writer voids the last ticket instead.
  issued = watch
  voided = watch
  _advance(left_rises, value)
  _advance(issued, 1)
  split issued

  read() {
    forsplits (side, time side) {
      return _balance(time right_rises, time right_falls)
    }
    return _balance(time left_rises, time left_falls)
  }

  try_to_write(new, ticket) {
    forsplits (side, stop side) {
      forsplits (watch, _store(left_rises, left_falls, new, voided, ticket)) {
        _raise(side, time side)
        return 1
      }
      return 0
    }
    forsplits (watch, _store(right_rises, right_falls, new, voided, ticket)) {
      return _advance_with_ticket(side, 1, voided, ticket)
    }
    return 0
  }

  write(new) {
    // Each failure lengthens the pause, until the writers leave each other enough room.
    spent = watch
    repeat {
      start spent
      var ticket = _take_ticket(issued, voided)
      forsplits (watch, ticket) {
        forsplits (watch, try_to_write(new, ticket)) {
          return new
        }
        break
      }
      sleep stop spent
    }
  }

  return pair(read, write)
}

/// The number in the box or cell `c`.
///
/// Clock: none for a box, or while the cell has only risen; otherwise the cell's mileage.
get(c) {
  return first(c)()
}

/// Puts the number `value` into the box or cell `c`, and gives `value`.
///
/// Clock: none for a box; about three times the cell's mileage, and 2 s.
set(c, value) {
  return second(c)(value)
}

_balance(rises, falls) {
  forsplits (watch, falls) {
    return sub(rises, falls)
  }
  return rises
}

// Gives a ticket, or 0 if another task was quicker. A ticket is good while `voided` has fewer splits than its number,
// and `voided` stays one split behind `issued`, so only the latest one is.
_take_ticket(issued, voided) {
  _advance(issued, 1)
  ticket = time issued
  forsplits (issued, ticket) {
    forsplits (issued, ticket) {
      split issued
      split voided
    }
    return ticket
  }
  return 0
}

// Makes `rises` lead `falls` by `value`, and tells whether the ticket lasted. An earlier writer may have left
// either of them running.
_store(rises, falls, value, voided, ticket) {
  reading = stop rises
  goal = add(stop falls, value)
  shortfall = sub(goal, reading)
  forsplits (watch, shortfall) {
    return _advance_with_ticket(rises, shortfall, voided, ticket)
  }
  return _advance_with_ticket(falls, sub(reading, goal), voided, ticket)
}

// Once the ticket is void, `w` belongs to another writer and must not be touched.
_advance_with_ticket(w, amount, voided, ticket) {
  forsplits (voided, ticket) {
    start w
    sleep amount
    break
  }
  forsplits (voided, ticket) {
    stop w
    return 1
  }
  return 0
}
